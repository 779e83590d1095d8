namespace Faint.Plugins;

/// <summary>Offers a <see cref="Filter"/>, <see cref="Command"/> or <see cref="Format"/> to the host.</summary>
/// <param name="name">Lower-case letters, digits and hyphens. For a filter or a command, what users type after <c>faint</c>.</param>
/// <param name="description">One sentence.</param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class ContributionAttribute(string name, string description) : Attribute
{
    /// <summary>The name that users know it by.</summary>
    public string Name => name;

    /// <summary>One sentence on what it does.</summary>
    public string Description => description;

    /// <summary>The heading that it stands under in menus and the help: one of <see cref="Categories"/>, or any other.</summary>
    public string? Category { get; set; }

    /// <summary>Other words that users may search for it by, such as "deconvolve".</summary>
    public string[] Keywords { get; set; } = [];

    /// <summary>What follows <c>faint NAME</c> in a typical command, which its help opens with.</summary>
    public string? Example { get; set; }

    /// <summary>Whether a filter's result is another image, such as a PSF, and no version of its input. A window opens it beside the input.</summary>
    public bool MakesNewImage { get; set; }
}
