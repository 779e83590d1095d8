namespace Faint.Plugins;

/// <summary>
/// Declares a settable property as a parameter; flags, help, checks and schema all follow from this. The name is the property's,
/// in lower case with hyphens, and the default is its initial value. The type is bool, int, double, string, an enum,
/// <see cref="Frame"/>, <see cref="FrameOrNumber"/>, <see cref="FrameOrText"/>, or an IReadOnlyList of int or string. A
/// nullable one may be left out; a <c>required</c> one may not.
/// </summary>
/// <param name="description">A sentence or two. Keywords stand between backticks, and are shown in code type.</param>
[AttributeUsage(AttributeTargets.Property)]
public sealed class ParameterAttribute(string description) : Attribute
{
    /// <summary>As <see cref="Formerly"/>: whatever value the step settled on then.</summary>
    public const string AsRecorded = "*";

    /// <summary>One sentence on what it does.</summary>
    public string Description => description;

    /// <summary>Such as "pixels".</summary>
    public string? Unit { get; set; }

    /// <summary>The least number allowed.</summary>
    public double Min { get; set; } = double.NegativeInfinity;

    /// <summary>The greatest number allowed.</summary>
    public double Max { get; set; } = double.PositiveInfinity;

    /// <summary>Whether text names a file or folder, unless it is one of the <see cref="Forms"/>.</summary>
    public bool IsPath { get; set; }

    /// <summary>Whether text names an image that a filter gives to <see cref="FilterContext.Attach"/>, beside its result.</summary>
    public bool IsOutput { get; set; }

    /// <summary>For an output that is text and no image, such as a table: its extension, as in ".csv".</summary>
    public string? TextExtension { get; set; }

    /// <summary>
    /// What may stand in place of a file, such as "auto" or "gaussian:FWHM". Text is of a form if they agree up to the colon.
    /// A double may have one form, such as "auto", and is then NaN.
    /// </summary>
    public string[] Forms { get; set; } = [];

    /// <summary>
    /// For a double or a <see cref="FrameOrNumber"/> that may have a number for each channel: the name of a settable
    /// IReadOnlyList of double beside it. Given several numbers, that property gets them all and this one the first. Given
    /// one, that property is left alone. The filter checks their count.
    /// </summary>
    public string? PerChannel { get; set; }

    /// <summary>For a parameter that takes a frame: a folder or a pattern may be given too, and its files come as one series in time.</summary>
    public bool TakesSeries { get; set; }

    /// <summary>
    /// The value that gives the method of faint 0.1.0, or <see cref="AsRecorded"/>. <c>faint history</c> adds it to the steps that
    /// that release made, unless they were given a value. OLD=NEW instead gives NEW to the steps that had OLD, whether given or not.
    /// </summary>
    public string? Formerly { get; set; }

    /// <summary>For a command's one list of strings: its items are given without a flag.</summary>
    public bool Positional { get; set; }

    /// <summary>Whether few users need it, so that it is left to <c>--help-all</c> and to the advanced part of a dialog.</summary>
    public bool Advanced { get; set; }

    /// <summary>A letter that stands for the flag, as o does in <c>-o</c>.</summary>
    public char Letter { get; set; }
}

/// <summary>Marks a property whose object declares more parameters, so that several filters can share them.</summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class ParameterGroupAttribute : Attribute;
