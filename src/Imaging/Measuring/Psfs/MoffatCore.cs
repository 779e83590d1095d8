using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Faint.Imaging.Psfs;

/// <summary>A bright star is restored no better than its PSF is known, so a measured core's noise is worth removing.</summary>
internal static class MoffatCore
{
    /// <summary>
    /// Replaces the pixels within a radius by an elliptical Moffat profile, if that misses them by no more than their noise does. The
    /// noise is one draw of it, for each pixel.
    /// </summary>
    public static void Smooth(int side, float[] values, float[] noise, double radius, double width)
    {
        int[] core = [.. Enumerable.Range(0, values.Length).Where(i => double.Hypot(i % side - side / 2, i / side - side / 2) <= radius)];
        double peak = values.Max();
        Vector<double> start = CreateVector.Dense([1, 3 / (width * width), 3 / (width * width), 0, 0.2]);
        try
        {
            Vector<double> best = NelderMeadSimplex.Minimum(
                ObjectiveFunction.Value(Misfit), start, CreateVector.Dense([0.05, 0.3 * start[1], 0.3 * start[2], 0.1 * start[1], 0.1]), 1e-12, 5000)
                .MinimizingPoint;
            if (Misfit(best) <= 2 * core.Sum(i => Math.Pow(noise[i] / peak, 2)))
                Array.ForEach(core, i => values[i] = (float)(peak * Profile(best, i)));
        }
        catch (MaximumIterationsException)
        {
            // No such profile suits it, so the measured core stays.
        }

        double Misfit(Vector<double> shape) =>
            core.Sum(i => Math.Pow(Profile(shape, i) - values[i] / peak, 2)) is var sum && double.IsFinite(sum) ? sum : 1e9;

        // The height, the three terms of the ellipse, and 1/β, which is zero for a Gaussian.
        double Profile(Vector<double> shape, int i)
        {
            double x = i % side - side / 2, y = i / side - side / 2, wings = Math.Max(Math.Abs(shape[4]), 1e-4);
            return shape[0] * Math.Pow(1 + wings * (shape[1] * x * x + shape[2] * y * y + shape[3] * x * y), -1 / wings);
        }
    }
}
