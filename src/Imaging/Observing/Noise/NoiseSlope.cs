namespace Faint.Imaging.Cameras;

/// <summary>How the noise's variance grows with the level, by a robust regression.</summary>
/// <param name="Slope">One over the gain.</param>
/// <param name="Error">Its standard error.</param>
/// <param name="Level">The weighted mean of the levels.</param>
/// <param name="Variance">The variance at that level.</param>
/// <param name="Spread">The variance of the levels.</param>
internal readonly record struct NoiseSlope(double Slope, double Error, double Level, double Variance, double Spread)
{
    /// <summary>The share of the levels' spread that is surely no noise. The slope may be too low by that factor.</summary>
    public double Reliability => Spread > 0 ? Math.Max(1 - 2 * Variance / CosineBlock.Length / Spread, 0) : 0;

    public static NoiseSlope Fit(IReadOnlyList<NoisePoint> points)
    {
        double[] expected = [.. points.Select(point => point.Variance)];
        NoiseSlope fit = default;
        for (int round = 0; round < 12; round++)
        {
            double[] weights = [.. points.Select((point, i) => point.Weight(expected[i]))];
            double level = Mean(point => point.Mean), variance = Mean(point => point.Variance);
            double spread = Mean(point => Math.Pow(point.Mean - level, 2));
            double slope = Mean(point => (point.Mean - level) * (point.Variance - variance)) / spread;
            fit = new NoiseSlope(slope, 1 / Math.Sqrt(spread * weights.Sum()), level, variance, spread);
            if (!(slope > 0))
                break;
            expected = [.. points.Select(point => Math.Max(variance + slope * (point.Mean - level), point.Variance / 4))];

            double Mean(Func<NoisePoint, double> value) => points.Select((point, i) => weights[i] * value(point)).Sum() / weights.Sum();
        }

        return fit;
    }
}
