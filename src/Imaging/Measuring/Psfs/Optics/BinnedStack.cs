using System.Numerics.Tensors;
using Faint.Imaging.Measuring;

namespace Faint.Imaging.Psfs;

/// <summary>One channel of a stack's middle time point, as the means of large bins, in the frame's own units.</summary>
/// <param name="Shape">In bins.</param>
/// <param name="Means">Of each bin.</param>
/// <param name="Noise">The variance of a mean.</param>
internal sealed record BinnedStack(Shape Shape, float[] Means, double Noise)
{
    /// <summary>The variance of the means.</summary>
    public double Contrast => Math.Pow(TensorPrimitives.StdDev<float>(Means), 2);

    /// <summary>Pixels and slices that do not fill a bin are left out.</summary>
    public static BinnedStack Of(Frame frame, int channel, int across, int deep)
    {
        FrameInfo info = frame.Info;
        var shape = new Shape(info.Width / across, info.Height / across, info.Slices / deep);
        double[] sums = new double[shape.Length], counts = new double[shape.Length];
        double squares = 0, pairs = 0;
        for (int z = 0; z < shape.Channels * deep; z++)
        {
            float[] plane = frame.ReadPlane((info.Frames / 2 * info.Slices + z) * info.Channels + channel);
            for (int y = 0; y < shape.Height * across; y++)
            {
                for (int x = 0, row = (z / deep * shape.Height + y / across) * shape.Width; x < shape.Width * across; x++)
                {
                    float value = plane[y * info.Width + x], step = value - plane[y * info.Width + (x > 0 ? x - 1 : 1)];
                    if (!float.IsFinite(step))
                        continue;
                    sums[row + x / across] += value;
                    counts[row + x / across]++;
                    squares += step * step;
                    pairs++;
                }
            }
        }

        float[] means = Holes.Fill(shape, [.. sums.Zip(counts, (sum, count) => (float)(sum / count))]);
        return new BinnedStack(shape, means, squares / Math.Max(2 * pairs, 1) / (across * across * deep));
    }

    /// <summary>The part of at most this side that has the most contrast.</summary>
    public BinnedStack Busiest(int side)
    {
        Shape part = Shape with { Width = Math.Min(side, Shape.Width), Height = Math.Min(side, Shape.Height) };
        return Brightness.Places(Shape, part).Select(tile => new BinnedStack(part, tile.Cut(Means, Shape), Noise)).MaxBy(cut => cut.Contrast)!;
    }
}
