using System.Numerics;
using System.Runtime.CompilerServices;
using Faint.Imaging.Cameras;

namespace Faint.Imaging.Observing;

/// <summary>Values such as −9999, or 0 under a bright sky, that stand for "no data": a gap parts them from all the others.</summary>
internal static class Placeholders
{
    // The gap under the lowest measurement, in standard deviations, and that over the highest, in ranges of the rest.
    private const float GapBelow = 4, GapAbove = 3;

    // No instrument's unit makes a measurement this large beside others that are not.
    private const float Absurd = 1e8f;
    private const int Extremes = 5, Samples = 2000;

    public static List<float> In(ReadOnlySpan<float> plane)
    {
        float[] low = Extreme(plane, 1), high = Extreme(plane, -1);
        List<float> found = [];
        for (int k = low.Length - 3; k >= 0 && found.Count == 0; k--)
        {
            float gap = low[k + 1] - low[k];
            if (gap > GapBelow * (low[k + 2] - low[k + 1]) && Noise(plane, low[k]) is float noise && gap > GapBelow * noise)
                found.AddRange(low[..(k + 1)]);
        }

        if (high.Length > found.Count + 2 && (high[0] - high[1]) / (high[1] - low[found.Count]) is var above
            && (above > Absurd || (above > GapAbove && plane.Count(high[0]) > 8 && high[0] != 1 && !ValueRange.IsFullScale(high[0]))))
        {
            found.Add(high[0]);
        }

        return found;
    }

    // The lowest few values, or with a sign of −1 the highest, each once.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float[] Extreme(ReadOnlySpan<float> plane, float sign)
    {
        var kept = new float[Extremes];
        Array.Fill(kept, float.PositiveInfinity);
        for (int start = 0; start < plane.Length; start += Vector<float>.Count)
        {
            ReadOnlySpan<float> batch = plane.Slice(start, Math.Min(Vector<float>.Count, plane.Length - start));
            if (batch.Length == Vector<float>.Count && !HasNew(sign * new Vector<float>(batch), kept))
                continue;
            foreach (float own in batch)
            {
                float value = sign * own;
                if (value < kept[^1] && value != kept[0] && float.IsFinite(value) && !kept.AsSpan().Contains(value))
                {
                    kept[^1] = value;
                    Array.Sort(kept);
                }
            }
        }

        return [.. kept.Where(float.IsFinite).Select(value => sign * value)];
    }

    // A frame of few photons is full of its lowest values, so those that are kept already must not count.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool HasNew(Vector<float> values, float[] kept)
    {
        Vector<int> lower = Vector.LessThan(values, new Vector<float>(kept[^1]));
        for (int i = 0; i < kept.Length - 1 && lower != default; i++)
            lower &= ~Vector.Equals(values, new Vector<float>(kept[i]));
        return lower != default;
    }

    // From the steps between neighbours above a level. Null where nearly all are equal, as in a drawing.
    private static float? Noise(ReadOnlySpan<float> plane, float level)
    {
        List<float> steps = [];
        for (int i = 1; i < plane.Length; i += (plane.Length / Samples) | 1)
        {
            if (plane[i] > level && plane[i - 1] > level)
                steps.Add(Math.Abs(plane[i] - plane[i - 1]));
        }

        steps.Sort();
        return steps.Count > 0 && steps[steps.Count * 95 / 100] > 0 ? steps[steps.Count / 2] : null;
    }
}
