using System.Collections.Concurrent;
using System.Numerics;
using Faint.Bregman.Numerics;
using Faint.Bregman.Operators;
using TensorPrimitives = System.Numerics.Tensors.TensorPrimitives;

namespace Faint.Bregman.Torch.Scenes;

/// <summary>Microscopes' PSFs, from under-sampled to finely sampled, and from confocal ones to wide-field ones that are mostly haze.</summary>
internal static class VolumeKernels
{
    private const int Count = 300, Radius = 40, PupilSteps = 96, StepsInPixel = 4;

    // The paraxial pattern's widths at half maximum, in the optical units v across and u along the axis.
    private const double WidthInV = 3.23, WidthInU = 11.1;

    private static readonly ConcurrentDictionary<int, Kernel> Drawn = [];

    public static Kernel Any(Random random) => Drawn.GetOrAdd(random.Next(Count), number => Draw(Draws.Stream(0, number)));

    private static Kernel Draw(Random random)
    {
        double width = random.LogUniform(1.2, 5.5), depth = Math.Clamp(width * random.LogUniform(0.6, 3), 1.3, 9), kind = random.NextDouble();
        if (kind < 0.25)
        {
            return Kernel.Sample((int)(1.5 * width) + 1, (int)(1.5 * depth) + 1, (dx, dy, dz) =>
                Math.Pow(2, -4 * ((dx * dx + dy * dy) / (width * width) + dz * dz / (depth * depth))));
        }

        // A confocal PSF is about the wide-field one squared, and an open pinhole lets some of that one through.
        bool isConfocal = kind < 0.45;
        double power = isConfocal ? random.Uniform(1.3, 2) : 1, spherical = random.Chance(0.4) ? random.Uniform(-4, 4) : 0;
        int reach = isConfocal ? (int)(2.5 * depth) : (int)Math.Min(depth * random.LogUniform(2, 16), 40);
        int radius = isConfocal ? (int)(4 * width) : Radius;
        double[][] profiles = Profiles(WidthInV / width / Math.Sqrt(power), WidthInU / depth / Math.Sqrt(power), reach, radius, spherical);
        return Kernel.Sample(radius, reach, (dx, dy, dz) =>
        {
            double r = Math.Sqrt(dx * dx + dy * dy + 0.1) * StepsInPixel;
            return Math.Pow(double.Lerp(profiles[dz + reach][(int)r], profiles[dz + reach][(int)r + 1], r % 1), power);
        });
    }

    // |∫ J₀(vρ) exp(i (uρ²/2 + spherical (ρ⁴ − ρ²))) ρ dρ|² for each slice and radius.
    private static double[][] Profiles(double vOfPixel, double uOfSlice, int reach, int radius, double spherical)
    {
        double[] pupil = [.. Enumerable.Range(0, PupilSteps).Select(i => (i + 0.5) / PupilSteps)];
        double[][] bessels = [.. Enumerable.Range(0, 3 * radius * StepsInPixel / 2 + 4)
            .Select(r => Array.ConvertAll(pupil, rho => rho * Bessel.J0(vOfPixel * r / StepsInPixel * rho)))];
        return [.. Enumerable.Range(-reach, 2 * reach + 1).Select(slice =>
        {
            Complex[] waves =
                Array.ConvertAll(pupil, rho => Complex.FromPolarCoordinates(1, rho * rho * (uOfSlice * slice / 2 + spherical * (rho * rho - 1))));
            double[] real = Array.ConvertAll(waves, wave => wave.Real), imaginary = Array.ConvertAll(waves, wave => wave.Imaginary);
            return Array.ConvertAll(bessels, row =>
                Math.Pow(TensorPrimitives.Dot<double>(row, real), 2) + Math.Pow(TensorPrimitives.Dot<double>(row, imaginary), 2));
        })];
    }
}
