namespace Faint.Plugins;

/// <summary>What a filter has to say about one plane.</summary>
/// <param name="Plane">Its index in the frame.</param>
public sealed record PlaneReport(int Plane)
{
    /// <summary>The objective after each iteration; empty for a filter that does not iterate.</summary>
    public IReadOnlyList<double> Objective { get; init; } = [];

    /// <summary>Why the iterations ended, such as "tolerance".</summary>
    public string? Stop { get; init; }

    /// <summary>Other figures, under lower-case names with hyphens.</summary>
    public IReadOnlyDictionary<string, double> Figures { get; init; } = new Dictionary<string, double>();
}
