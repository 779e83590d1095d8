using Faint.Bregman.Operators;
using Faint.Imaging.Numerics;
using Faint.Imaging.Psfs;

namespace Faint.Imaging.Measuring.Points;

/// <summary>
/// A PSF that is known only at the pixels' centres, between them. A narrow one is too coarsely sampled to interpolate, so an
/// elliptical Moffat profile is fitted to it, and only what that leaves over is interpolated.
/// </summary>
internal static class KernelTable
{
    private const int Taps = 6, Iterations = 30;

    // The height's logarithm, the centre, the three terms of the ellipse, and 1/β, which is zero for a Gaussian.
    private const int Height = 0, X = 1, Y = 2, Xx = 3, Yy = 4, Xy = 5, Wings = 6, Unknowns = 7;

    /// <summary>The table for a band whose pixels are <paramref name="pitch"/> of the kernel's apart.</summary>
    public static PsfTable Of(Kernel kernel, int pitch)
    {
        float peak = System.Numerics.Tensors.TensorPrimitives.Max(kernel.Values);
        double width = 2 * Math.Sqrt(kernel.Values.ToArray().Count(value => value >= peak / 2) / Math.PI);
        double[] moffat = FitMoffat(kernel, peak, width);
        int radius = kernel.Reach(0.99999), half = radius + Taps, side = 2 * half + 1;
        float[] rest = [.. Enumerable.Range(0, side * side).Select(i => (X: i % side - half, Y: i / side - half))
            .Select(at => (float)(kernel[at.X, at.Y] - Profile(moffat, at.X, at.Y)))];
        return new PsfTable((radius + 0.5) / pitch, width / pitch, (u, v) => Profile(moffat, pitch * u, pitch * v) + Rest(pitch * u, pitch * v));

        double Rest(double x, double y)
        {
            Span<double> across = stackalloc double[Taps], down = stackalloc double[Taps];
            int left = KernelShapes.LagrangeTaps(x, across) + half, top = KernelShapes.LagrangeTaps(y, down) + half;
            double sum = 0;
            for (int row = 0; row < Taps; row++)
            {
                for (int column = 0; column < Taps; column++)
                    sum += down[row] * across[column] * rest[(top + row) * side + left + column];
            }

            return sum;
        }
    }

    private static double Profile(double[] moffat, double x, double y)
    {
        double dx = x - moffat[X], dy = y - moffat[Y], wings = Math.Max(moffat[Wings], 1e-4);
        double square = Math.Max(moffat[Xx] * dx * dx + moffat[Yy] * dy * dy + moffat[Xy] * dx * dy, 0);
        return Math.Exp(moffat[Height] - Math.Log(1 + wings * square) / wings);
    }

    // Marquardt's method, with slopes by differences. Whatever it ends at, the interpolated rest makes the table agree with the kernel.
    private static double[] FitMoffat(Kernel kernel, float peak, double width)
    {
        int reach = (int)(1.5 * width) + 1, stride = Math.Max(reach / 8, 1), steps = reach / stride;
        (int X, int Y)[] core = [.. from y in Enumerable.Range(-steps, 2 * steps + 1)
                                    from x in Enumerable.Range(-steps, 2 * steps + 1)
                                    select (x * stride, y * stride)];
        double[] best = [Math.Log(peak), 0, 0, 3 / (width * width), 3 / (width * width), 0, 0.15];
        double damping = 0.01;
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            const double Nudge = 1e-6;
            double[][] nudged = [.. Enumerable.Range(0, Unknowns).Select(k => best.Select((value, i) => i == k ? value + Nudge : value).ToArray())];
            var equations = new NormalEquations(Unknowns);
            foreach (var (x, y) in core)
            {
                double value = Profile(best, x, y);
                equations.AddRow(Array.ConvertAll(nudged, moved => (Profile(moved, x, y) - value) / Nudge), kernel[x, y] - value, 1);
            }

            double[] trial = [.. best.Zip(equations.Solve(damping), (value, step) => value + step)];
            trial[Wings] = Math.Clamp(trial[Wings], 1e-4, 1);
            (best, damping) = Misfit(trial) < Misfit(best) ? (trial, damping / 5) : (best, damping * 10);
        }

        return best;

        double Misfit(double[] moffat) => core.Sum(at => Math.Pow(Profile(moffat, at.X, at.Y) - kernel[at.X, at.Y], 2));
    }
}
