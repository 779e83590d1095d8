using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Faint.Bregman.Numerics;

namespace Faint.Imaging.Numerics;

/// <summary>Between a plane and one of half the size, through Lanczos' filter, which keeps the sum and leaves white noise nearly white.</summary>
internal static class Octave
{
    private const int Reach = 6;
    private static readonly float[] Taps = Lanczos();

    public static Shape Half(Shape plane) => plane with { Width = (plane.Width + 1) / 2, Height = (plane.Height + 1) / 2 };

    /// <summary>Each pixel gets the counts of four.</summary>
    public static float[] Down(Shape plane, float[] fine) => Resample(fine, plane, Half(plane), down: true);

    /// <summary>Back to planes of this shape.</summary>
    public static float[] Up(Shape plane, float[] coarse) => Resample(coarse, Half(plane), plane, down: false);

    private static float[] Resample(float[] image, Shape source, Shape to, bool down)
    {
        if (source.Channels == 1)
            return Resample(Resample(image, source.Height, to.Height, down), source.Width, to.Width, down);
        var planes = new float[to.Length];
        for (int i = 0, length = source.Width * source.Height; i < source.Channels; i++)
            Resample(image[(i * length)..((i + 1) * length)], source with { Channels = 1 }, to, down).CopyTo(planes, i * to.Width * to.Height);
        return planes;
    }

    private static float[] Lanczos()
    {
        double[] taps = [.. Enumerable.Range(0, 2 * Reach).Select(i => i + 0.5 - Reach).Select(x => Sinc(x / 2) * Sinc(x / Reach))];
        double sum = taps.Sum();
        return Array.ConvertAll(taps, tap => (float)(2 * tap / sum));

        static double Sinc(double x) => double.SinPi(x) / (Math.PI * x);
    }

    // From one number of rows to another, and transposed, so that twice over it is both axes.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float[] Resample(float[] image, int rows, int wanted, bool down)
    {
        const int Batch = 16;
        int width = image.Length / rows;
        float[] result = new float[width * wanted], lines = new float[Batch * width];
        for (int first = 0; first < wanted; first += Batch)
        {
            int count = Math.Min(Batch, wanted - first);
            Array.Clear(lines);
            for (int row = first; row < first + count; row++)
            {
                Span<float> line = lines.AsSpan((row - first) * width, width);
                for (int k = down ? 0 : (row + Reach - 1) % 2; k < Taps.Length; k += down ? 1 : 2)
                {
                    int from = Edges.Mirror(down ? 2 * row + k + 1 - Reach : (row + Reach - 1 - k) / 2, rows);
                    TensorPrimitives.MultiplyAdd(image.AsSpan(from * width, width), down ? Taps[k] : Taps[k] / 2, line, line);
                }
            }

            for (int x = 0; x < width; x++)
            {
                for (int k = 0; k < count; k++)
                    result[x * wanted + first + k] = lines[k * width + x];
            }
        }

        return result;
    }
}
