using System.Runtime.CompilerServices;
using Faint.Imaging.Numerics;

namespace Faint.Imaging.Rendering;

/// <summary>
/// Gives a faint scene the photons that its model lacks, or takes those that it has too many. A fit at a few photons is off by
/// hundredths of one in each pixel: the prior shrinks, the scene cannot go negative, and the Poisson term needs a least
/// background. The balance is struck over areas so wide that it adds no noise to speak of.
/// </summary>
internal static class FluxBalance
{
    private const int Cell = 16;

    // The photons in the area that is balanced at once, and the count from which a pixel needs no balance.
    private const double Photons = 2500;
    private const float Bright = 10;

    /// <summary>Changes a tile's result, in counts, and the mean counts of its model to match.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Strike(float[] result, float[] means, Shape shape, PoissonTerm data, float[] sky, float dark)
    {
        double counts = Observation.Flux(sky) / sky.Length;
        if (counts >= Bright)
            return;
        var grid = new Shape((shape.Width + Cell - 1) / Cell, (shape.Height + Cell - 1) / Cell);
        float[] lacking = new float[grid.Length], response = new float[grid.Length];
        double total = 0;
        for (int i = 0; i < result.Length; i++)
        {
            float mean = means[i];
            if (data.Weights[i] == 0 || float.IsNaN(result[i]))
                continue;
            float weight = data.Weights[i] / (1 + mean * mean / (Bright * Bright));
            int cell = i / shape.Width % shape.Height / Cell * grid.Width + i % shape.Width / Cell;
            lacking[cell] += weight * (data.Counts[i] - mean);
            response[cell] += weight * Response(result[i] - dark);
            total += weight * mean;
        }

        double sigma = Math.Sqrt(Photons / (4 * Math.PI) / Math.Max(total / grid.Length, 1e-6));
        float[] taps = GaussianFilter.Taps(Math.Clamp(sigma, 2, Math.Max(Math.Max(grid.Width, grid.Height), 2)));
        float[] shares = GaussianFilter.Apply(grid, lacking, taps, mirrored: true);
        float[] spread = GaussianFilter.Apply(grid, response, taps, mirrored: true);
        for (int cell = 0; cell < shares.Length; cell++)
            shares[cell] = spread[cell] > 0 ? Math.Clamp(shares[cell] / spread[cell], -0.9f, 20) : 0;
        var along = new float[grid.Width];
        for (int row = 0, i = 0; i < result.Length; row++)
        {
            var (above, below, down) = Between(row % shape.Height, grid.Height);
            for (int cell = 0; cell < along.Length; cell++)
                along[cell] = float.Lerp(shares[above * grid.Width + cell], shares[below * grid.Width + cell], down);
            for (int column = 0; column < shape.Width; column++, i++)
            {
                var (left, right, across) = Between(column, grid.Width);
                float share = float.Lerp(along[left], along[right], across);
                result[i] += share * Response(result[i] - dark);
                means[i] += share * Response(means[i] - dark);
            }
        }
    }

    // In proportion where the light is faint, so that black stays black, and less and less where it is bright.
    private static float Response(float photons) => photons > 0 ? photons / (1 + photons + photons * photons / Bright) : 0;

    // The cells on each side of a pixel, and how far it is from the first to the second.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int First, int Second, float Part) Between(int pixel, int cells)
    {
        float at = Math.Clamp((pixel + 0.5f) / Cell - 0.5f, 0, cells - 1);
        return ((int)at, (int)MathF.Ceiling(at), at - (int)at);
    }
}
