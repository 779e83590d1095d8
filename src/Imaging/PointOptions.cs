namespace Faint.Imaging;

internal enum PointMode
{
    Auto,
    Off,
}

/// <summary>The parameters of a deconvolution that knows stars from the rest, for use as a <see cref="ParameterGroupAttribute"/>.</summary>
internal sealed class PointOptions
{
    [Parameter(
        "Restore stars, beads and spots as a layer of their own, which leaves no rings round them. auto does where the frame has any.",
        Formerly = "off")]
    public PointMode Points { get; set; }

    [Parameter(
        "The width at half maximum of the result's own Gaussian PSF. When absent and there are points: half the PSF's width, at least 2, "
        + "and no wider than the PSF. Else full, which is as sharp as the pixels allow.",
        Unit = "pixels", Min = 0.5, Max = 100, Forms = ["full"], Formerly = "full")]
    public double? Resolution { get; set; }

    [Parameter("Also write a table of the points, with each one's place, flux and error.", IsOutput = true, TextExtension = ".csv")]
    public string? Catalogue { get; set; }

    [Parameter("Also write the result without its points.", IsOutput = true)]
    public string? Starless { get; set; }

    [ParameterGroup]
    public Psfs.PsfOrderOption Field { get; } = new();

    /// <summary>What cannot have a layer of points, such as "b-red", if this run is one.</summary>
    public string? Obstacle { get; set; }

    /// <summary>Whether points are to be looked for. Refuses outputs that could only be empty.</summary>
    public bool AreSought(FilterContext context)
    {
        if ((Catalogue is not null ? "--catalogue" : Starless is not null ? "--starless" : null) is string flag
            && (Obstacle is not null || Points == PointMode.Off))
        {
            throw new BadInputException(
                $"{flag} needs the layer of points, which {Obstacle ?? "--points off"} does not have; "
                + $"leave out {flag}, or restore with b-red-fast, --model science and --points auto");
        }

        string[] idle = Points == PointMode.Off ? ["psf-order"] : ["points", "psf-order"];
        if (Obstacle is not null)
            context.Ignore($"on {Obstacle}, which has no layer of points and one PSF", idle);
        return Obstacle is null && Points == PointMode.Auto;
    }
}
