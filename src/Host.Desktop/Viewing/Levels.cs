namespace Faint.Desktop.Viewing;

internal enum Curve
{
    Auto,
    Linear,
    Asinh,
    Log,
}

/// <summary>How one channel's values become brightness: black at Low, white at High, and a curve between them.</summary>
internal sealed record Levels(float Low, float High, double Bend)
{
    /// <summary>Between the extreme percentiles, and bent until the median is a dark grey: linear for cells, strong for stars.</summary>
    public static Levels For(Layer layer, bool isPicture)
    {
        float low = isPicture ? 0 : layer.Percentile(0.002), high = isPicture ? 255 : layer.Percentile(0.9995);
        var levels = new Levels(low, high > low ? high : Math.Max(layer.Sorted[^1], low + 1), 0.1);
        while (!isPicture && levels.Bend < 300 && At(0.5) < 0.15 && At(0.9) < 0.45)
            levels = levels with { Bend = 1.2 * levels.Bend };
        return levels;

        double At(double share) => levels.Brightness(Curve.Auto, (layer.Percentile(share) - low) / (levels.High - low));
    }

    public double Brightness(Curve curve, double share) => curve switch
    {
        Curve.Linear => share,
        Curve.Log => Math.Log(1 + 1000 * share) / Math.Log(1001),
        Curve.Asinh => Math.Asinh(30 * share) / Math.Asinh(30),
        _ => Math.Asinh(Bend * share) / Math.Asinh(Bend),
    };
}
