using Faint.Bregman.Operators;

namespace Faint.Bregman.Networks;

/// <summary>
/// The penalties of the unfolded augmented Lagrangian, which training and the alm filter share. Each iteration has three: the
/// shift of its least-squares step, the penalty of its Poisson step, and its denoiser's γ. Each is
/// exp(start + weights · features), for features of the kernel and the light level.
/// </summary>
internal static class Unfolding
{
    public const string TensorName = "penalties.weight";
    public const int PerIteration = 3, FeatureCount = 7;
    private const int Directions = 12;
    private static readonly double[] Frequencies = [0.03, 0.06, 0.1, 0.16, 0.3];

    /// <summary>The logarithms of the penalties before training.</summary>
    public static float[] Start(int iterations) =>
        [.. Enumerable.Range(0, iterations).SelectMany(k => new[] { MathF.Log(0.3f), MathF.Log(2), MathF.Log(60) + 1.5f * k / iterations })];

    /// <summary>A constant, the peak, and the kernel's power on five rings of frequencies.</summary>
    public static float[] Features(Kernel kernel, double peak)
    {
        float[] values = kernel.Values.ToArray();
        return [2, (float)Math.Log(Math.Clamp(peak, 2, 5000) / 40), .. Frequencies.Select(Ring)];

        float Ring(double frequency) => (float)(0.6 + 0.2 * Math.Log(1e-3 + Enumerable.Range(0, Directions).Average(direction =>
        {
            var (dy, dx) = double.SinCosPi((double)direction / Directions);
            double re = 0, im = 0;
            for (int i = 0; i < values.Length; i++)
            {
                var (sin, cos) = double.SinCosPi(2 * frequency * (dx * (i % kernel.Width) + dy * (i / kernel.Width)));
                (re, im) = (re + values[i] * cos, im + values[i] * sin);
            }

            return re * re + im * im;
        })));
    }
}
