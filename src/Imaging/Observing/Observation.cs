using System.Collections;

namespace Faint.Imaging.Observing;

/// <summary>A group of planes as counts and weights, held as leanly as can be: a weight is mostly one bit.</summary>
internal sealed class Observation(PlaneGroup group, Shape shape, float[] counts)
{
    private readonly BitArray leftOut = new(counts.Length);
    private BitArray? saturated;
    private float[]? weights;

    public PlaneGroup Group => group;

    public Shape Shape => shape;

    /// <summary>NaN where the frame has no value.</summary>
    public float[] Counts => counts;

    /// <summary>The sum of the frame's values, in its own units.</summary>
    public double FluxIn { get; init; }

    /// <summary>How many pixels have no weight, by cause.</summary>
    public Dictionary<string, double> Figures { get; } = [];

    public static double Flux(float[] plane)
    {
        double sum = 0;
        foreach (float value in plane)
            sum += float.IsFinite(value) ? value : 0;
        return sum;
    }

    public float Weight(int i) => leftOut[i] ? 0 : weights?[i] ?? 1;

    public bool IsSaturated(int i) => saturated?[i] == true;

    public void MarkSaturated(int i) => (saturated ??= new BitArray(counts.Length))[i] = true;

    public void Weigh(int i, float weight)
    {
        leftOut[i] = weight == 0;
        if (weight is not (0 or 1) && weights is null)
            Array.Fill(weights = new float[counts.Length], 1);
        weights?[i] = weight;
    }

    public float[] Weights(Tile tile) => Cut(tile, Weight);

    /// <summary>The counts that light made, saturated ones included, and NaN elsewhere.</summary>
    public float[] Recorded(Tile tile) => Cut(tile, i => leftOut[i] && !IsSaturated(i) ? float.NaN : counts[i]);

    private float[] Cut(Tile tile, Func<int, float> value)
    {
        var own = new float[tile.Shape.Length];
        foreach (var (inTile, inWhole, length) in tile.Runs(shape))
        {
            for (int i = 0; i < length; i++)
                own[inTile + i] = value(inWhole + i);
        }

        return own;
    }
}
