namespace Faint.Imaging.Cameras;

/// <summary>variance = (mean − Zero) / Gain, in ADU.</summary>
internal sealed record NoiseLine(double Gain, double Zero, bool IsCertain)
{
    /// <summary>
    /// Fits both. Where the levels are too few to give a slope, the line goes through <paramref name="likelyZero"/> if it can:
    /// any line with the right variance at those levels restores them equally well.
    /// </summary>
    public static NoiseLine Fit(NoiseCurve noise, double likelyZero = 0)
    {
        IReadOnlyList<NoisePoint> points = noise.Points;
        var (slope, error, level, variance, _) = NoiseSlope.Fit(points);

        // Blocks of one true level differ by noise alone, and that must not pass for a range of levels.
        bool ranged = points[^1].Mean - points[0].Mean > Math.Sqrt(variance);
        if (slope > 4 * error && ranged)
            return Through(points, 1 / slope, level - variance / slope, slope > 12 * error);

        // A level near the zero has few photons, and then no pixel lies under the zero. If some do, a sky was subtracted.
        double zero = points[0].Mean - likelyZero > (noise.Range.Lowest < likelyZero ? 3 : 0.2) * Math.Sqrt(variance)
            ? likelyZero
            : level - 30 * Math.Sqrt(variance);
        zero = noise.IsSparse ? noise.Range.Lowest : zero;
        return new NoiseLine((level - zero) / variance, zero, false);
    }

    /// <summary>The typical logarithm of the factor by which a well-measured level's variance misses the line.</summary>
    public double Misfit(IReadOnlyList<NoisePoint> points) => Math.Sqrt(points.Where(point => point.Blocks >= 20)
        .Select(point => Math.Pow(Math.Log(point.Variance * Gain / Math.Max(point.Mean - Zero, 1e-30)), 2)).DefaultIfEmpty().Average());

    public static NoiseLine FitZero(IReadOnlyList<NoisePoint> points, double gain)
    {
        double[] expected = [.. points.Select(point => point.Variance)];
        double zero = 0;
        for (int round = 0; round < 12; round++)
        {
            double[] weights = [.. points.Select((point, i) => point.Weight(expected[i]))];
            zero = points.Select((point, i) => weights[i] * (point.Mean - gain * point.Variance)).Sum() / weights.Sum();
            expected = [.. points.Select(point => Math.Max((point.Mean - zero) / gain, point.Variance / 4))];
        }

        return Through(points, gain, zero, true);
    }

    /// <summary>Each level gives a gain g from variance · g² = (mean − offset) · g + read²; this takes the median block's.</summary>
    public static NoiseLine FitGain(IReadOnlyList<NoisePoint> points, double offset, double read)
    {
        var gains = points.Select(point => (point.Blocks, Gain: Solve(point.Variance, point.Mean - offset))).OrderBy(item => item.Gain).ToList();
        double half = gains.Sum(item => item.Blocks) / 2, gain = Math.Max(gains.First(item => (half -= item.Blocks) <= 0).Gain, 1e-9);
        return new NoiseLine(gain, offset - read * read / gain, true);

        double Solve(double variance, double signal) => (signal + Math.Sqrt(signal * signal + 4 * variance * read * read)) / (2 * variance);
    }

    // Clipping can take the noise from the darkest level, but its mean must still stand for some light.
    private static NoiseLine Through(IReadOnlyList<NoisePoint> points, double gain, double zero, bool certain) =>
        new(gain, Math.Min(zero, points[0].Mean - 0.5 * gain * points[0].Variance), certain);
}
