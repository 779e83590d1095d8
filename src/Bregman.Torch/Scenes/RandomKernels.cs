using Faint.Bregman.Numerics;
using Faint.Bregman.Operators;

namespace Faint.Bregman.Torch.Scenes;

internal static class RandomKernels
{
    public const int Radius = 12;
    private const int Side = 2 * Radius + 1;

    /// <summary>A Gaussian, Moffat, Airy or defocused spot.</summary>
    public static Kernel Optical(Random random)
    {
        double width = random.Chance(0.7) ? random.Uniform(2.8, 5) : random.LogUniform(1.3, 8);
        double stretch = random.Chance(0.3) ? random.Uniform(1, 1.35) : 1, beta = random.LogUniform(1.8, 5), kind = random.NextDouble();
        var (sin, cos) = Math.SinCos(random.Uniform(0, Math.PI));
        return Kernel.Sample(Radius, (dx, dy) =>
        {
            double r = double.Hypot((cos * dx + sin * dy) * stretch, (cos * dy - sin * dx) / stretch) / (width / 2);
            return kind switch
            {
                < 0.45 => Math.Pow(2, -r * r),
                < 0.9 => Math.Pow(1 + (Math.Pow(2, 1 / beta) - 1) * r * r, -beta),
                < 0.96 => Math.Pow(double.SinPi(0.443 * r + 1e-9) / (Math.PI * (0.443 * r + 1e-9)), 2) / (1 + 0.1 * r * r),
                _ => Math.Clamp((1 - r) * width / 2 + 0.5, 0, 1),
            };
        });
    }

    /// <summary>Camera shake, a box, or a spot.</summary>
    public static Kernel Photographic(Random random)
    {
        int box = random.Next(2, 6);
        return random.NextDouble() switch
        {
            < 0.5 => Shake(random),
            < 0.72 => Kernel.Sample(box, (_, _) => 1),
            _ => Optical(random),
        };
    }

    // The path of a hand: its velocity wanders, so it lingers in some places.
    private static Kernel Shake(Random random)
    {
        var path = new (double X, double Y)[60];
        double vx = random.Gaussian(), vy = random.Gaussian(), jitter = random.Uniform(0.15, 0.5);
        for (int i = 1; i < path.Length; i++)
        {
            (vx, vy) = (0.95 * vx + jitter * random.Gaussian(), 0.95 * vy + jitter * random.Gaussian());
            path[i] = (path[i - 1].X + vx, path[i - 1].Y + vy);
        }

        double cx = path.Average(point => point.X), cy = path.Average(point => point.Y), sigma = random.Uniform(0.45, 0.8);
        double scale = random.Uniform(4, 10) / path.Max(point => Math.Max(Math.Abs(point.X - cx), Math.Abs(point.Y - cy)));
        var values = new float[Side * Side];
        foreach (var (x, y) in path)
            SyntheticScenes.AddBlob(values, Side, Radius + scale * (x - cx), Radius + scale * (y - cy), sigma, 1);
        return new Kernel(values, Side, Side, Radius, Radius);
    }
}
