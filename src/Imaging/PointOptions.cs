namespace Faint.Imaging;

internal enum PointMode
{
    Auto,
    Off,
}

/// <summary>The parameters of a deconvolution that knows stars from the rest, for use as a <see cref="ParameterGroupAttribute"/>.</summary>
[Heading(Headings.Restoration)]
internal sealed class PointOptions
{
    [Parameter(
        "Restores point sources (stars, beads and spots) as a layer of their own, so that they get no rings. `auto` does so if the frame has "
        + "any.",
        Formerly = "off")]
    public PointMode Points { get; set; }

    [Parameter(
        "The FWHM of the result's own Gaussian PSF. `full` is as sharp as the pixels allow, and is the default for a frame without point "
        + "sources. With them, the default is half the input's FWHM, but at least 2 pixels and never wider than the input's.",
        Unit = "pixels", Min = 0.5, Max = 100, Forms = ["full"], Formerly = "full")]
    public double? Resolution { get; set; }

    [Parameter("Also writes a CSV table of the point sources, with each one's position, flux and flux error.",
        IsOutput = true, TextExtension = ".csv")]
    [AppliesWhen(nameof(Points), PointMode.Auto)]
    public string? Catalogue { get; set; }

    [Parameter("Also writes the result without its point sources.", IsOutput = true)]
    [AppliesWhen(nameof(Points), PointMode.Auto)]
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
