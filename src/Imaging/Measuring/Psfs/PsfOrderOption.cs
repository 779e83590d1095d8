namespace Faint.Imaging.Psfs;

/// <summary>The parameter that says how a measured PSF may vary.</summary>
internal sealed class PsfOrderOption
{
    [Parameter(
        "How --psf stars may vary over the field: 0 not at all, 1 along a slope, 2 with a curve too. "
        + "auto, as when absent, takes the order that best predicts stars which were held out.",
        Min = 0, Max = 2, Forms = ["auto"], Advanced = true, Formerly = "0")]
    public double? PsfOrder { get; set; }

    /// <summary>Null where the stars are to decide.</summary>
    public int? Order => PsfOrder is null or double.NaN ? null
        : double.IsInteger(PsfOrder.Value) ? (int)PsfOrder.Value
        : throw new BadInputException($"--psf-order cannot be {PsfOrder}; give 0, 1, 2 or auto");
}
