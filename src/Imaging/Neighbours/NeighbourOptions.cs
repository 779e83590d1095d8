namespace Faint.Imaging.Neighbours;

/// <summary>The parameter that says how far a filter may look along a stack.</summary>
internal sealed class NeighbourOptions
{
    [Parameter(
        "How many neighbouring planes on each side, in z or time, the result may draw on beyond the PSF's own depth. 0 takes each plane "
        + "alone, as a measurement over time may need. The default, `auto`, takes up to 10, as far as the planes agree.",
        Min = 0, Max = 100, Forms = ["auto"], Formerly = "0")]
    [Heading(Headings.Restoration)]
    public double? Neighbours { get; set; }

    /// <summary>Null for auto.</summary>
    public int? Most => Neighbours is not double given || double.IsNaN(given) ? null
        : double.IsInteger(given) ? (int)given
        : throw new BadInputException($"--neighbours cannot be {given}; give a whole number, or auto");
}
