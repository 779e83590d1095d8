using System.Numerics.Tensors;

namespace Faint.Imaging.Neighbours;

/// <summary>
/// The share of a plane's noise that its neighbours have too, as a camera's fixed pattern, or slices that were interpolated. Pooling
/// does not lessen it, and a denoiser that was not told of it would take it for the specimen.
/// </summary>
internal static class SharedNoise
{
    private const int MostSamples = 1 << 15;

    // A larger squared score is the scene's, or a bad pixel's.
    private const double LargestSquare = 12;

    // A correlation counts past so many standard errors, and between these shares.
    private const double Chance = 5, LeastShare = 0.04, MostShare = 0.7;

    /// <summary>
    /// From how much of the noise at the highest frequencies, where optics pass nothing, is left in the pool. The variances are those
    /// that the pool would have without any such share.
    /// </summary>
    public static float Share(Shape plane, float[] guide, float[] own, float[] pooled, float[] variances)
    {
        double before = 0, after = 0, expected = 0;
        foreach (int i in Samples(plane))
        {
            double level = Math.Max(guide[i], 0) + 0.3, smooth = Finest(guide, i, plane.Width);
            double single = Math.Pow(Finest(own, i, plane.Width) - smooth, 2) / level, left =
                Math.Pow(Finest(pooled, i, plane.Width) - smooth, 2) / level;
            if (!(single <= LargestSquare && left <= LargestSquare))
                continue;
            before += single;
            after += left;
            expected += single * variances[i];
        }

        return before > 1.05 * expected ? (float)Math.Clamp((after - expected) / (before - expected), 0, 1) : 0;
    }

    /// <summary>
    /// Denoises neighbouring planes whose mean has more noise than their differences. Those are scaled to have as much, and the
    /// denoiser is told of the whole.
    /// </summary>
    public static float[] Denoise(Shape shape, float[] counts, Func<Shape, float[], float[]> denoise)
    {
        float share = shape.Channels > 1 ? Share(shape, counts) : 0;
        if (share < LeastShare)
            return denoise(shape, counts);
        float variance = 1 + (shape.Channels - 1) * share, stretch = MathF.Sqrt(variance / (1 - share));
        return Mixed(shape, denoise(shape, Mixed(shape, counts, 1 / variance, stretch / variance)), variance, variance / stretch);
    }

    // The same between the first and the last of some planes, from their correlation.
    private static float Share(Shape shape, float[] counts)
    {
        double products = 0, squares = 0, samples = 0;
        int last = (shape.Channels - 1) * shape.Width * shape.Height;
        foreach (int i in Samples(shape with { Channels = 1 }))
        {
            double one = Finest(counts, i, shape.Width), other = Finest(counts, i + last, shape.Width);
            double level = Math.Max((counts[i - 1] + counts[i + 1] + counts[i + last - 1] + counts[i + last + 1]) / 4, 0) + 1;
            if (one * one + other * other > 2 * LargestSquare * level)
                continue;
            products += one * other / level;
            squares += (one * one + other * other) / 2 / level;
            samples++;
        }

        return products * Math.Sqrt(samples) > Chance * squares ? (float)Math.Min(products / squares, MostShare) : 0;
    }

    private static float[] Mixed(Shape shape, float[] planes, float ofMean, float ofDifferences)
    {
        int length = shape.Width * shape.Height;
        float[] mean = new float[length], mixed = new float[planes.Length];
        for (int start = 0; start < planes.Length; start += length)
            TensorPrimitives.MultiplyAdd(planes.AsSpan(start, length), (ofMean - ofDifferences) / shape.Channels, mean, mean);
        for (int start = 0; start < planes.Length; start += length)
            TensorPrimitives.MultiplyAdd(planes.AsSpan(start, length), ofDifferences, mean, mixed.AsSpan(start, length));
        return mixed;
    }

    private static IEnumerable<int> Samples(Shape plane)
    {
        for (int i = plane.Width + 1, stride = plane.Length / MostSamples | 1; i < plane.Length - plane.Width - 1; i += stride)
        {
            if (i % plane.Width is var x && x > 0 && x < plane.Width - 1)
                yield return i;
        }
    }

    // The second difference along both axes, scaled to leave white noise as it is.
    private static double Finest(float[] image, int i, int width) => (Across(image, i - width) - 2 * Across(image, i) + Across(image, i + width)) / 6;

    private static double Across(float[] image, int i) => image[i - 1] - 2.0 * image[i] + image[i + 1];
}
