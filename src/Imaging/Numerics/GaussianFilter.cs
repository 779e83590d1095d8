using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Faint.Bregman.Numerics;
using static Faint.Bregman.Numerics.Edges;

namespace Faint.Imaging.Numerics;

/// <summary>Smoothing by a Gaussian that is sampled at the pixels' centres, one axis at a time.</summary>
internal static class GaussianFilter
{
    /// <summary>A Gaussian's full width at half maximum over its standard deviation.</summary>
    public const double FwhmPerSigma = 2.3548200450309493;

    /// <summary>From −radius to radius, with a sum of 1.</summary>
    public static float[] Taps(double sigma, double sigmas = 3)
    {
        int radius = (int)Math.Ceiling(sigmas * sigma);
        double[] taps = [.. Enumerable.Range(-radius, 2 * radius + 1).Select(i => Math.Exp(-i * i / (2 * sigma * sigma)))];
        double sum = taps.Sum();
        return Array.ConvertAll(taps, tap => (float)(tap / sum));
    }

    /// <summary>Smooths each plane. Past the edge lies the plane's mirror image, which keeps its sum, or else nothing.</summary>
    public static float[] Apply(Shape shape, float[] image, float[] taps, bool mirrored = false, float[]? into = null)
    {
        int radius = taps.Length / 2, width = shape.Width;
        float[] result = into ?? GC.AllocateUninitializedArray<float>(image.Length), line = new float[width + 2 * radius];
        int[] rows = new int[taps.Length], columns = [.. Enumerable.Range(0, taps.Length)];
        Span<float> middle = line.AsSpan(radius, width);
        for (int row = 0; row < shape.Height * shape.Channels; row++)
        {
            int y = row % shape.Height;
            int first = mirrored ? 0 : Math.Max(radius - y, 0), end = mirrored ? taps.Length : Math.Min(shape.Height + radius - y, taps.Length);
            for (int k = first; k < end; k++)
                rows[k] = (row - y + Mirror(y + k - radius, shape.Height)) * width;
            Combine(image, rows.AsSpan(first..end), taps.AsSpan(first..end), middle);
            for (int k = 1; mirrored && k <= radius; k++)
            {
                line[radius - k] = middle[Mirror(-k, width)];
                line[radius + width - 1 + k] = middle[Mirror(width - 1 + k, width)];
            }

            Combine(line, columns, taps, result.AsSpan(row * width, width));
        }

        return result;
    }

    /// <summary>Smooths across the planes, with their mirror image past each end.</summary>
    public static float[] ApplyInDepth(Shape shape, float[] image, float[] taps)
    {
        int length = shape.Width * shape.Height;
        var result = new float[image.Length];
        for (int z = 0; z < shape.Channels; z++)
        {
            Span<float> to = result.AsSpan(z * length, length);
            for (int k = 0; k < taps.Length; k++)
                TensorPrimitives.MultiplyAdd(image.AsSpan(Mirror(z + k - taps.Length / 2, shape.Channels) * length, length), taps[k], to, to);
        }

        return result;
    }

    /// <summary>The weighted mean round each pixel; zero where nothing near it has weight.</summary>
    public static float[] Mean(Shape shape, float[] image, float[] weights, float[] taps) =>
        Mean(shape, image, weights, Apply(shape, weights, taps), taps);

    /// <summary>The same, given the smoothed weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float[] Mean(Shape shape, float[] image, float[] weights, float[] cover, float[] taps)
    {
        float[] weighted = GC.AllocateUninitializedArray<float>(image.Length);
        for (int i = 0; i < image.Length; i += Vectors.Lanes)
            weighted.Put(i, image.At(i) * weights.At(i));
        float[] mean = Apply(shape, weighted, taps);
        for (int i = 0; i < image.Length; i += Vectors.Lanes)
            mean.Put(i, mean.At(i) / Vector.Max(cover.At(i), Vectors.All(1e-30f)));
        return mean;
    }

    /// <summary>Sets a row to the sum of the runs that begin at these places, each times its tap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Combine(float[] from, ReadOnlySpan<int> starts, ReadOnlySpan<float> taps, Span<float> row)
    {
        int lanes = Vector<float>.Count, block = 4 * lanes;
        foreach (int start in starts)
            ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)start + (uint)row.Length, (uint)from.Length);

        // The sums stay in registers. The last block overlaps the one before it.
        for (int next = 0; next < row.Length && row.Length >= block; next += block)
        {
            int x = Math.Min(next, row.Length - block);
            Vector<float> a = default, b = default, c = default, d = default;
            for (int k = 0; k < taps.Length; k++)
            {
                ref float run = ref from[starts[k] + x];
                var tap = new Vector<float>(taps[k]);
                a = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref run), tap, a);
                b = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref run, (nuint)lanes), tap, b);
                c = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref run, (nuint)(2 * lanes)), tap, c);
                d = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref run, (nuint)(3 * lanes)), tap, d);
            }

            a.StoreUnsafe(ref row[x]);
            b.StoreUnsafe(ref row[x + lanes]);
            c.StoreUnsafe(ref row[x + 2 * lanes]);
            d.StoreUnsafe(ref row[x + 3 * lanes]);
        }

        for (int x = 0; x < row.Length && row.Length < block; x++)
        {
            float sum = 0;
            for (int k = 0; k < taps.Length; k++)
                sum = float.MultiplyAddEstimate(from[starts[k] + x], taps[k], sum);
            row[x] = sum;
        }
    }
}
