using System.Collections;
using System.Numerics;
using System.Runtime.CompilerServices;
using Faint.Bregman.Numerics;
using Faint.Imaging.Cameras;

namespace Faint.Imaging.Observing;

/// <summary>A group of planes as counts and weights, held as leanly as can be: a weight is mostly no more than a count that is there.</summary>
internal sealed class Observation(PlaneGroup group, Shape shape, float[] counts)
{
    public const string Masked = "masked-pixels", Saturated = "saturated-pixels", Outliers = "outlier-pixels", Blank = "blank-pixels";
    private readonly List<(PixelRun Run, float Value)> blanks = [];
    private BitArray? filledIn, saturated;
    private float[]? weights;

    public PlaneGroup Group => group;

    public Shape Shape => shape;

    /// <summary>NaN where the frame has no measurement.</summary>
    public float[] Counts => counts;

    /// <summary>The sum of the frame's values, in its own units.</summary>
    public double FluxIn { get; init; }

    /// <summary>Null where the noise is white.</summary>
    public NoiseSpectrum? Spectrum { get; init; }

    /// <summary>A pixel's variance over its count.</summary>
    public float PixelVariance => field > 0 ? field : field = (float)(Spectrum?.PixelVariance ?? 1);

    /// <summary>Whether any weight is neither 0 nor 1.</summary>
    public bool IsWeighted => weights is not null;

    /// <summary>The blank pixels, with their values in the frame's units.</summary>
    public IReadOnlyList<(PixelRun Run, float Value)> Blanks => blanks;

    /// <summary>How many pixels have no weight, by cause.</summary>
    public Dictionary<string, double> Figures { get; } = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Flux(float[] plane)
    {
        double sum = 0;
        foreach (float value in plane)
            sum += float.IsFinite(value) ? value : 0;
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Weight(int i) => float.IsNaN(counts[i]) || IsSaturated(i) ? 0 : weights?[i] ?? 1;

    /// <summary>Whether a pixel is NaN or blank in the frame, and so is not restored.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsMissing(int i) => float.IsNaN(counts[i]) && filledIn?[i] != true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsSaturated(int i) => saturated?[i] == true;

    public void MarkSaturated(int i) => (saturated ??= new BitArray(counts.Length))[i] = true;

    public void Weigh(int i, float weight)
    {
        if (weights is null)
            Array.Fill(weights = new float[counts.Length], 1);
        weights[i] = weight;
    }

    /// <summary>The pixel says nothing, and the result fills it in.</summary>
    public void LeaveOut(int i)
    {
        (filledIn ??= new BitArray(counts.Length))[i] |= !float.IsNaN(counts[i]);
        saturated?[i] = false;
        counts[i] = float.NaN;
    }

    /// <summary>Leaves out hot or dead pixels, and counts them.</summary>
    public void Reject(IEnumerable<int> pixels)
    {
        int rejected = 0;
        foreach (int i in pixels.Where(i => !float.IsNaN(counts[i])))
        {
            LeaveOut(i);
            rejected++;
        }

        Count(Outliers, rejected);
    }

    /// <summary>The pixels say nothing, and keep their value in the result.</summary>
    public void LeaveBlank(PixelRun run, float value)
    {
        counts.AsSpan(run.Start, run.Length).Fill(float.NaN);
        if (blanks is [.., var last] && last.Run.End == run.Start && last.Value == value)
            blanks[^1] = (last.Run with { Length = last.Run.Length + run.Length }, value);
        else
            blanks.Add((run, value));
        Count(Blank, run.Length);
    }

    /// <summary>Makes a result NaN where it is not restored.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[] MarkMissing(float[] result)
    {
        for (int i = 0; i < result.Length; i++)
        {
            if (IsMissing(i))
                result[i] = float.NaN;
        }

        return result;
    }

    /// <summary>Gives a result, in the frame's units, its blank pixels back.</summary>
    public float[] RestoreBlanks(float[] result)
    {
        blanks.ForEach(blank => result.AsSpan(blank.Run.Start, blank.Run.Length).Fill(blank.Value));
        return result;
    }

    public void Count(string cause, int pixels) => Figures[cause] = Figures.GetValueOrDefault(cause) + pixels;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[] Weights(Tile tile, bool withSaturated = false)
    {
        float[] part = tile.Cut(counts, shape), own = part == counts ? GC.AllocateUninitializedArray<float>(part.Length) : part;
        for (int i = 0; i < own.Length; i += Vectors.Lanes)
            own.Put(i, Vector.IsFinite(part.At(i)) & Vector<float>.One);
        if (weights is null && (saturated is null || withSaturated))
            return own;
        foreach (var (inTile, inWhole, length) in tile.Runs(shape))
        {
            for (int i = 0; i < length; i++)
                own[inTile + i] = withSaturated && IsSaturated(inWhole + i) ? 1 : Weight(inWhole + i);
        }

        return own;
    }

    /// <summary>A copy of the counts that light made, saturated ones included, with NaN elsewhere.</summary>
    public float[] Recorded(Tile tile) => tile.Covers(shape) ? (float[])counts.Clone() : tile.Cut(counts, shape);
}
