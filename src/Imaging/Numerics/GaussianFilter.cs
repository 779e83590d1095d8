using System.Numerics.Tensors;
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
        float[] result = into ?? new float[image.Length], line = new float[width + 2 * radius];
        Span<float> middle = line.AsSpan(radius, width);
        for (int row = 0; row < shape.Height * shape.Channels; row++)
        {
            int y = row % shape.Height;
            middle.Clear();
            for (int k = 0; k < taps.Length; k++)
            {
                int from = y + k - radius;
                if (mirrored || (uint)from < shape.Height)
                    TensorPrimitives.MultiplyAdd(image.AsSpan((row - y + Mirror(from, shape.Height)) * width, width), taps[k], middle, middle);
            }

            for (int k = 1; mirrored && k <= radius; k++)
            {
                line[radius - k] = middle[Mirror(-k, width)];
                line[radius + width - 1 + k] = middle[Mirror(width - 1 + k, width)];
            }

            Span<float> to = result.AsSpan(row * width, width);
            to.Clear();
            for (int k = 0; k < taps.Length; k++)
                TensorPrimitives.MultiplyAdd(line.AsSpan(k, width), taps[k], to, to);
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
    public static float[] Mean(Shape shape, float[] image, float[] weights, float[] cover, float[] taps)
    {
        var weighted = new float[image.Length];
        TensorPrimitives.Multiply(image, weights, weighted);
        float[] mean = Apply(shape, weighted, taps);
        TensorPrimitives.Max(cover, 1e-30f, weighted);
        TensorPrimitives.Divide(mean, weighted, mean);
        return mean;
    }
}
