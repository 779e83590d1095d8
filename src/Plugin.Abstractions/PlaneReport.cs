namespace Faint.Plugins;

/// <summary>What a filter has to say about one plane, or about several that it took together.</summary>
/// <param name="Plane">The index in the frame of that plane, or of the first.</param>
public sealed record PlaneReport(int Plane)
{
    /// <summary>The objective after each iteration; empty for a filter that does not iterate.</summary>
    public IReadOnlyList<double> Objective { get; init; } = [];

    /// <summary>The phase of each iteration, from 1, for a method whose objective changes on the way. It may be empty.</summary>
    public IReadOnlyList<int> Phases { get; init; } = [];

    /// <summary>Other figures that have a value for each iteration, under lower-case names with hyphens.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double>> Series { get; init; } = new Dictionary<string, IReadOnlyList<double>>();

    /// <summary>Why the iterations ended, such as "tolerance".</summary>
    public string? Stop { get; init; }

    /// <summary>
    /// Other figures, under lower-case names with hyphens. The host shows the means of "chi-square" (reduced), "flux-ratio" (out
    /// over in) and "psf-fwhm" (in pixels) as the run's verdict.
    /// </summary>
    public IReadOnlyDictionary<string, double> Figures { get; init; } = new Dictionary<string, double>();
}
