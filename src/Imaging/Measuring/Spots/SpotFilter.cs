using System.Numerics.Tensors;
using Faint.Bregman.Numerics;
using Faint.Imaging.Numerics;

namespace Faint.Imaging.Measuring;

/// <summary>The difference of two Gaussians, which matches a PSF's core and gives nothing for an even or a sloping background.</summary>
internal sealed class SpotFilter
{
    // Their standard deviations, in those of the PSF.
    private const double Narrow = 0.9, Wide = 2, LeastSigma = 0.6;

    private readonly float[][] narrow, wide;

    /// <summary>For a PSF with these widths along x, y and z.</summary>
    public SpotFilter(double[] widths)
    {
        double across = Math.Sqrt(widths[0] * widths[1]);
        double[] sigmas = Array.ConvertAll([across, widths[2]], width => Math.Max(width / GaussianFilter.FwhmPerSigma, LeastSigma));
        wide = Array.ConvertAll(sigmas, sigma => GaussianFilter.Taps(Wide * sigma));
        narrow = [.. sigmas.Select((sigma, axis) => Padded(GaussianFilter.Taps(Narrow * sigma), wide[axis].Length))];
        Cell = sigmas[0] * sigmas[0] * sigmas[1];
        Squares = Moment(2, 0) - 2 * Moment(1, 1) + Moment(0, 2);
        Cubes = Moment(3, 0) - 3 * Moment(2, 1) + 3 * Moment(1, 2) - Moment(0, 3);

        double Moment(int ofNarrow, int ofWide) => Math.Pow(Along(0, ofNarrow, ofWide), 2) * Along(1, ofNarrow, ofWide);

        double Along(int axis, int ofNarrow, int ofWide) => narrow[axis].Zip(wide[axis], (n, w) => Math.Pow(n, ofNarrow) * Math.Pow(w, ofWide)).Sum();
    }

    /// <summary>The volume of about one independent value, in voxels.</summary>
    public double Cell { get; }

    /// <summary>The sum of the filter's squares: the variance that it leaves of a count's.</summary>
    public double Squares { get; }

    /// <summary>The same for the third cumulant.</summary>
    public double Cubes { get; }

    public (int Across, int Deep) Reach => (wide[0].Length / 2, wide[1].Length / 2);

    /// <summary>The filtered volume, and the wide mean round each voxel.</summary>
    public (float[] Response, float[] Level) Apply(Shape shape, float[] counts)
    {
        float[] response = Smooth(narrow), level = Smooth(wide);
        TensorPrimitives.Subtract(response, level, response);
        return (response, level);

        float[] Smooth(float[][] taps) => GaussianFilter.ApplyInDepth(shape, GaussianFilter.Apply(shape, counts, taps[0], mirrored: true), taps[1]);
    }

    /// <summary>How many times more variance it leaves at a voxel, where the mirror at an edge counts some voxels twice.</summary>
    public double EdgeFactor(Shape shape, int x, int y, int z)
    {
        (double Narrow, double Mixed, double Wide)[] axes =
            [Products(0, x, shape.Width), Products(0, y, shape.Height), Products(1, z, shape.Channels)];
        return (axes.Aggregate(1.0, (all, axis) => all * axis.Narrow) - 2 * axes.Aggregate(1.0, (all, axis) => all * axis.Mixed)
            + axes.Aggregate(1.0, (all, axis) => all * axis.Wide)) / Squares;
    }

    private static float[] Padded(float[] taps, int length) =>
        [.. new float[(length - taps.Length) / 2], .. taps, .. new float[(length - taps.Length) / 2]];

    private (double, double, double) Products(int axis, int at, int length)
    {
        int radius = wide[axis].Length / 2;
        float[] n = new float[2 * radius + 1], w = new float[n.Length];
        for (int k = 0; k < n.Length; k++)
        {
            int folded = Edges.Mirror(at + k - radius, length) - at + radius;
            n[folded] += narrow[axis][k];
            w[folded] += wide[axis][k];
        }

        return (TensorPrimitives.Dot(n, n), TensorPrimitives.Dot(n, w), TensorPrimitives.Dot(w, w));
    }
}
