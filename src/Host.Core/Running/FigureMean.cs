using System.Collections;

namespace Faint.Host.Running;

/// <summary>The mean of one figure over the planes of a run. It holds one bit for each plane, so a series may be of any length.</summary>
internal sealed class FigureMean(string name)
{
    // A plane is reported again whenever it is computed again, and counts once.
    private readonly BitArray counted = new(0);
    private double sum;
    private int count;

    /// <summary>Null if no plane had a finite value.</summary>
    public double? Value => count > 0 ? sum / count : null;

    public void Add(PlaneReport report)
    {
        if (report.Plane < 0 || !report.Figures.TryGetValue(name, out double value) || !double.IsFinite(value))
            return;
        if (report.Plane >= counted.Length)
            counted.Length = Math.Max(report.Plane + 1, 2 * counted.Length);
        if (counted[report.Plane])
            return;
        counted[report.Plane] = true;
        sum += value;
        count++;
    }
}
