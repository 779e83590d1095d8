namespace Faint.Imaging.Measuring.Points;

/// <summary>What a user should know of a point before trusting its flux.</summary>
[Flags]
internal enum PointFlags
{
    None = 0,
    Saturated = 1,
    Masked = 2,
    Blended = 4,
    Edge = 8,
}

/// <summary>A compact source: a point, or something wider that is modelled only so that it is not taken for points.</summary>
internal sealed class Source(Pose pose, double[] flux, bool isExtended)
{
    public Pose Pose = pose;

    /// <summary>In counts, for each band.</summary>
    public double[] Flux => flux;

    public bool IsExtended => isExtended;

    /// <summary>The radius of its saturated core, if it has one.</summary>
    public double SaturatedRadius { get; init; }

    /// <summary>The standard error of each band's flux, once the search is over.</summary>
    public double[] FluxError { get; set; } = [];

    /// <summary>How far it stands above the noise and the structure round it, in their standard deviations, once the search is over.</summary>
    public double Significance { get; set; }

    /// <summary>See <see cref="PsfMisfit"/>. It is measured once the search is over.</summary>
    public float Misfit { get; set; } = PsfMisfit.Least;

    public PointFlags Flags { get; set; }

    /// <summary>Whether it or a neighbour has changed since it was last fitted.</summary>
    public bool IsStale { get; set; } = true;

    /// <summary>The order of the background in its last fit.</summary>
    public int BackgroundOrder { get; set; }

    public double TotalFlux => flux.Sum();

    public Source Copy(bool extended, double share = 1) =>
        new(Pose, Array.ConvertAll(flux, own => own * share), extended) { SaturatedRadius = SaturatedRadius };
}
