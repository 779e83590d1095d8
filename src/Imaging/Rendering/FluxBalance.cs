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
        for (int i = 0; i < result.Length; i++)
        {
            float share = Between(grid, shares, i % shape.Width, i / shape.Width % shape.Height);
            result[i] += share * Response(result[i] - dark);
            means[i] += share * Response(means[i] - dark);
        }
    }

    // In proportion where the light is faint, so that black stays black, and less and less where it is bright.
    private static float Response(float photons) => photons > 0 ? photons / (1 + photons + photons * photons / Bright) : 0;

    private static float Between(Shape grid, float[] cells, int column, int row)
    {
        float x = Math.Clamp((column + 0.5f) / Cell - 0.5f, 0, grid.Width - 1), y = Math.Clamp((row + 0.5f) / Cell - 0.5f, 0, grid.Height - 1);
        return float.Lerp(Row((int)y), Row((int)MathF.Ceiling(y)), y - (int)y);

        float Row(int at) => float.Lerp(cells[at * grid.Width + (int)x], cells[at * grid.Width + (int)MathF.Ceiling(x)], x - (int)x);
    }
}
