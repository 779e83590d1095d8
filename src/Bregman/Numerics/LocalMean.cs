using System.Runtime.CompilerServices;

namespace Faint.Bregman.Numerics;

/// <summary>A wide smoothing that keeps the sum: two passes of a box along each axis, mirrored at the edges.</summary>
internal static class LocalMean
{
    /// <summary>The number of pixels whose plain mean has as little noise.</summary>
    public const float Area = 1.5f * (2 * Radius + 1) * 1.5f * (2 * Radius + 1);

    private const int Radius = 10;

    public static float[] Of(Shape shape, float[] image)
    {
        float[] result = (float[])image.Clone(), spare = new float[image.Length];
        for (int pass = 0; pass < 2; pass++)
        {
            for (int row = 0; row < shape.Height * shape.Channels; row++)
                Box(result.AsSpan(row * shape.Width, shape.Width), spare.AsSpan(row * shape.Width, shape.Width), 1);
            for (int start = 0, plane = shape.Width * shape.Height; start < image.Length; start += plane)
                Box(spare.AsSpan(start, plane), result.AsSpan(start, plane), shape.Width);
        }

        return result;
    }

    /// <summary>The symmetric matrix that does the same along one axis of this length.</summary>
    public static float[] Matrix(int length) => [.. Enumerable.Range(0, length).SelectMany(row =>
        Of(new Shape(length, 1), [.. Enumerable.Range(0, length).Select(i => i == row ? 1f : 0)]))];

    // Smooths several interleaved lines at once, with running sums.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Box(ReadOnlySpan<float> from, Span<float> to, int lines)
    {
        int length = from.Length / lines;
        var sums = new double[lines];
        for (int at = -2 * Radius; at < length; at++)
        {
            int entering = Edges.Mirror(at + Radius, length) * lines, leaving = Edges.Mirror(at - Radius, length) * lines;
            for (int line = 0; line < lines; line++)
            {
                sums[line] += from[entering + line];
                if (at < 0)
                    continue;
                to[at * lines + line] = (float)(sums[line] / (2 * Radius + 1));
                sums[line] -= from[leaving + line];
            }
        }
    }
}
