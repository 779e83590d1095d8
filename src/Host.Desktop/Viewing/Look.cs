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

/// <summary>How a picture is shown. Before and after are drawn with the same one.</summary>
internal sealed record Look(IReadOnlyList<Levels> Levels, Curve Curve = Curve.Auto, string Map = "Grey", int Channel = 0, bool Composite = false)
{
    public const int Steps = 8192;

    // Each is a few colours at even distances.
    private static readonly Dictionary<string, uint[]> Stops = new()
    {
        ["Grey"] = [0x000000, 0xFFFFFF],
        ["Inverted"] = [0xFFFFFF, 0x000000],
        ["Fire"] = [0x000000, 0x3B0F70, 0x9C2E7F, 0xEB5760, 0xFEAA74, 0xFCFDE0],
        ["Viridis"] = [0x440154, 0x3B528B, 0x21918C, 0x5EC962, 0xFDE725],
        ["Ice"] = [0x000000, 0x14307A, 0x2E8BD0, 0x9BE0F0, 0xFFFFFF],
        ["Green"] = [0x000000, 0x00FF00],
        ["Magenta"] = [0x000000, 0xFF00FF],
    };

    private static readonly uint[] Primaries = [0xFF0000, 0x00FF00, 0x0000FF], Dyes = [0x00FF00, 0xFF00FF, 0x0080FF, 0xFFC000, 0x00FFFF, 0xFF0000];

    public static IEnumerable<string> Maps => Stops.Keys;

    /// <summary>The channels that are drawn, each with its colour for every step from black to white.</summary>
    public (int Channel, uint[] Colours)[] Tables(bool isColour) => Composite && Levels.Count > 1
        ? [.. Enumerable.Range(0, Math.Min(Levels.Count, Dyes.Length)).Select(i => (i, Table(i, [0, isColour ? Primaries[i % 3] : Dyes[i]])))]
        : [(Channel, Table(Channel, Stops[Map]))];

    private uint[] Table(int channel, uint[] stops) => [.. Enumerable.Range(0, Steps).Select(step =>
    {
        double at = Levels[channel].Brightness(Curve, step / (Steps - 1.0)) * (stops.Length - 1);
        int below = Math.Min((int)at, stops.Length - 2);
        return Mix(0) | Mix(8) | Mix(16);

        uint Mix(int shift) => (uint)Math.Round(double.Lerp(stops[below] >> shift & 255, stops[below + 1] >> shift & 255, at - below)) << shift;
    })];
}
