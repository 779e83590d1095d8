namespace Faint.Imaging.Psfs;

/// <summary>The parameter that says how a measured PSF may vary.</summary>
internal sealed class PsfOrderOption
{
    [Parameter(
        "How the PSF may vary over the field: 0 not at all, 1 linearly, and 2 quadratically. The default, `auto`, takes the order that best "
        + "predicts stars which were left out of the fit.",
        Min = 0, Max = 2, Forms = ["auto"], Advanced = true, Formerly = "0")]
    [Heading(Headings.Psf)]
    [AppliesWhen(nameof(BlurOptions.Psf), PsfOptions.Stars)]
    public double? PsfOrder { get; set; }

    /// <summary>Null where the stars are to decide.</summary>
    public int? Order => PsfOrder is null or double.NaN ? null
        : double.IsInteger(PsfOrder.Value) ? (int)PsfOrder.Value
        : throw new BadInputException($"--psf-order cannot be {PsfOrder}; give 0, 1, 2 or auto");
}
