using System.Numerics;
using System.Runtime.CompilerServices;
using static Faint.Bregman.Numerics.Vectors;

namespace Faint.Bregman.Numerics;

/// <summary>A wide smoothing that keeps the sum: two passes of a box along each axis, mirrored at the edges.</summary>
internal static class LocalMean
{
    /// <summary>The number of pixels whose plain mean has as little noise.</summary>
    public const float Area = 1.5f * Side * 1.5f * Side;

    private const int Radius = 10, Side = 2 * Radius + 1;

    public static float[] Of(Shape shape, float[] image)
    {
        float[] result = GC.AllocateUninitializedArray<float>(image.Length), row = new float[shape.Width + Side + Lanes];
        float[] spare = GC.AllocateUninitializedArray<float>(shape.Width * shape.Height);
        for (int start = 0; start < image.Length; start += spare.Length)
        {
            foreach (float[] source in (ReadOnlySpan<float[]>)[image, result])
            {
                for (int at = 0; at < spare.Length; at += shape.Width)
                    Across(source.AsSpan(start + at, shape.Width), spare.AsSpan(at, shape.Width), row);
                Down(spare, result.AsSpan(start, spare.Length), shape.Width);
            }
        }

        return result;
    }

    /// <summary>The symmetric matrix that does the same along one axis of this length.</summary>
    public static float[] Matrix(int length) => [.. Enumerable.Range(0, length).SelectMany(row =>
        Of(new Shape(length, 1), [.. Enumerable.Range(0, length).Select(i => i == row ? 1f : 0)]))];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Across(ReadOnlySpan<float> from, Span<float> to, float[] padded)
    {
        from.CopyTo(padded.AsSpan(Radius));
        for (int i = 0; i < Radius; i++)
        {
            padded[i] = from[Edges.Mirror(i - Radius, from.Length)];
            padded[Radius + from.Length + i] = from[Edges.Mirror(from.Length + i, from.Length)];
        }

        for (int x = 0; x < from.Length; x += Lanes)
        {
            Vector<float> sum = default;
            for (int i = x; i < x + Side; i++)
                sum += padded.At(i);
            padded.Put(x, sum / Side);
        }

        padded.AsSpan(0, to.Length).CopyTo(to);
    }

    // The running sums are in double precision, so that a bright star leaves no trail.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Down(float[] from, Span<float> to, int width)
    {
        int height = from.Length / width;
        var sums = new Vector<double>[(width + Lanes - 1) / Lanes * 2];
        var means = new float[width];
        for (int y = -2 * Radius; y < height; y++)
        {
            int entering = Edges.Mirror(y + Radius, height) * width, leaving = Edges.Mirror(y - Radius, height) * width;
            for (int x = 0, k = 0; x < width; x += Lanes, k += 2)
            {
                Vector<float> next = from.At(entering + x), last = y < 0 ? default : from.At(leaving + x);
                Vector<double> low = sums[k] + Vector.WidenLower(next), high = sums[k + 1] + Vector.WidenUpper(next);
                means.Put(x, Vector.Narrow(low, high) / Side);
                (sums[k], sums[k + 1]) = (low - Vector.WidenLower(last), high - Vector.WidenUpper(last));
            }

            if (y >= 0)
                means.AsSpan(0, width).CopyTo(to[(y * width)..]);
        }
    }
}
