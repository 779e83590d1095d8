namespace Faint.Basics.Combining;

/// <summary>
/// The mean of a pixel's values without their outliers. A few frames cannot tell one pixel's noise, so that is pooled from all the
/// pixels of like brightness, and a pixel's own scatter counts only where it is larger. Where nothing is rejected it is the plain mean.
/// </summary>
internal sealed class Clipping
{
    public const double UsualSigma = 3.5;

    private const int MostBins = 16, PixelsInBin = 200, FewestForScatter = 5;

    // Above the brightest bin lie stars, whose peaks change by this share with the seeing.
    private const float SeeingShare = 0.25f;

    // Counts near zero have a long upper tail, so the limit is two of their steps wider, and never under four. No camera's step is
    // larger than 8 bits in 16.
    private const float FreeSteps = 2, LeastSteps = 4.5f, LargestStep = 256;

    // The mean stands in for the median where every value is within this share of the limit.
    private const float SurelyInside = 0.8f;

    private readonly FrameLevels levels;
    private readonly float[] binLevels = [float.PositiveInfinity], binNoise = [0];
    private readonly float sigma, step;

    public Clipping(float[][] sample, int frames, double sigma)
    {
        this.sigma = (float)sigma;
        levels = FrameLevels.Of(sample, frames);
        if (sample.Length == 0)
            return;
        (float Level, float[] Values)[] pixels = [.. sample.Select(values => values.Select(levels.Levelled).Where(float.IsFinite).ToArray())
            .Select(values => (Level: Centre([.. values]), values)).OrderBy(pixel => pixel.Level)];
        int count = Math.Clamp(pixels.Length / PixelsInBin, 1, MostBins);
        var bins = pixels.Chunk((pixels.Length + count - 1) / count).ToArray();
        binLevels = Array.ConvertAll(bins, bin => bin[bin.Length / 2].Level);
        binNoise = Array.ConvertAll(bins, bin => Noise([.. bin.SelectMany(pixel => Differences(pixel.Values))]));
        float[] steps = [.. sample.SelectMany(Differences).Where(difference => difference > 0).Order()];
        step = Math.Min(steps.ElementAtOrDefault(steps.Length / 100), LargestStep);
    }

    /// <summary>NaN where no frame has the pixel. The scratch is twice as long as the values.</summary>
    public float Mean(ReadOnlySpan<float> values, Span<float> scratch, ref long rejected)
    {
        Span<float> levelled = scratch[..values.Length];
        float low = float.MaxValue, high = float.MinValue;
        double sum = 0;
        for (int frame = 0; frame < values.Length; frame++)
        {
            float value = levelled[frame] = levels.Levelled(values[frame], frame);
            low = float.MinNative(low, value);
            high = float.MaxNative(high, value);
            sum += values[frame];
        }

        float mean = (float)(sum / values.Length);
        if (values.Length > 2 && float.IsFinite(mean) && Math.Max(high - mean, mean - low) <= SurelyInside * Limit(low, 0))
            return mean;
        Span<float> finite = scratch[values.Length..];
        levelled.CopyTo(finite);
        finite = finite[..Statistics.KeepFinite(finite)];
        if (finite.Length == 0)
            return float.NaN;
        float centre = Centre(finite);
        float limit = finite.Length == 2 ? MathF.Sqrt(2) * Limit(centre, 0)
            : Limit(centre, finite.Length >= FewestForScatter ? Statistics.Scatter(finite, centre) : 0);
        return MeanWithin(values, levelled, centre, limit, ref rejected);
    }

    // Of two values the lower is trusted, since cosmic rays and trails only add light.
    private static float Centre(Span<float> values) => values.Length == 2 ? Math.Min(values[0], values[1]) : Statistics.Median(values);

    private static IEnumerable<float> Differences(float[] values) => values.Zip(values.Skip(1), (one, next) => Math.Abs(next - one));

    // Nine in ten differences of Gaussian noise are under 1.645 of their standard deviations, which is √2 times the noise.
    private static float Noise(float[] differences)
    {
        const float NinthDecile = 1.645f;
        Array.Sort(differences);
        return differences[differences.Length * 9 / 10] / NinthDecile / MathF.Sqrt(2);
    }

    private float Limit(float level, float ownScatter)
    {
        int bin = 0;
        while (bin + 1 < binLevels.Length && level > binLevels[bin])
            bin++;
        float noise = Math.Max(binNoise[bin], ownScatter);
        return Math.Max(sigma * noise + FreeSteps * step, LeastSteps * step) + SeeingShare * Math.Max(level - binLevels[^1], 0);
    }

    // The frames that are kept stand in for the others by their levels, so a rejected value leaves no step.
    private float MeanWithin(ReadOnlySpan<float> values, ReadOnlySpan<float> levelled, float centre, float limit, ref long rejected)
    {
        double sum = 0, offsets = 0, scales = 0;
        int kept = 0;
        for (int frame = 0; frame < values.Length; frame++)
        {
            if (Math.Abs(levelled[frame] - centre) <= limit)
            {
                sum += values[frame];
                offsets += levels.Offsets[frame];
                scales += levels.Scales[frame];
                kept++;
            }
            else if (float.IsFinite(values[frame]))
            {
                rejected++;
            }
        }

        return kept == values.Length ? (float)(sum / kept) : kept > 0 ? (float)((sum - offsets) / scales) : centre;
    }
}
