using System.Numerics;
using System.Runtime.CompilerServices;
using Faint.Imaging.Numerics;
using static Faint.Bregman.Numerics.Vectors;

namespace Faint.Imaging.Measuring.Points;

/// <summary>
/// What is left of a patch once its known sources are taken off, under a filter for stars: the mean near each pixel less that
/// round it.
/// </summary>
internal sealed class MatchedFilter
{
    /// <summary>
    /// The width of the surroundings over that of a star. At 3 the filter has 95% of the best signal-to-noise ratio on a known
    /// sky.
    /// </summary>
    public const double SurroundRatio = 3;

    /// <summary>The share of a star's smoothed peak that is left when its surroundings are taken off.</summary>
    public const double StarShare = 1 - 2 / (1 + SurroundRatio * SurroundRatio);

    // The same for the variance of white noise.
    private const float NoiseShare = (float)(1 + 1 / (SurroundRatio * SurroundRatio) - 4 / (1 + SurroundRatio * SurroundRatio));

    // The side of the cells in which clutter is measured, in PSF widths, and the factors by which chance raises a cell's figure and
    // lowers that of the calmest quarter of them.
    private const double CellWidths = 7, CellChance = 1.25, QuartileChance = 0.92;
    private readonly Patch patch;
    private readonly float[] clutter, levels;
    private readonly int across, down;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public MatchedFilter(Patch patch)
    {
        this.patch = patch;
        Shape shape = patch.Shape;
        (Score, Noise, Smooth, levels) = (new float[shape.Length], new float[shape.Length], new float[shape.Length], new float[shape.Length]);
        float[] squaredTaps = Array.ConvertAll(patch.NearTaps, tap => tap * tap), rest = new float[shape.Length], weights = new float[shape.Length];
        Vector<float> least = All(Patch.LeastVariance);
        foreach (Band band in patch.Bands)
        {
            for (int i = 0; i < rest.Length; i += Lanes)
            {
                rest.Put(i, band.Counts.At(i) - band.Light.At(i));
                weights.Put(i, band.Weights.At(i) * band.Variance.At(i) / (band.Variance.At(i) + band.Doubt.At(i) * band.Doubt.At(i)));
            }

            float[] level = GaussianFilter.Mean(shape, rest, weights, patch.FarTaps);
            for (int i = 0; i < rest.Length; i += Lanes)
            {
                rest.Put(i, rest.At(i) - level.At(i));
                weights.Put(i, band.Weights.At(i) / (Vector.MaxNative(level.At(i) + band.Light.At(i), least) + band.Doubt.At(i) * band.Doubt.At(i)));
            }

            float[] cover = GaussianFilter.Apply(shape, weights, patch.NearTaps);
            float[] response = GaussianFilter.Mean(shape, rest, weights, cover, patch.NearTaps);
            float[] spread = GaussianFilter.Apply(shape, weights, squaredTaps, into: rest);
            for (int i = 0; i < rest.Length; i += Lanes)
            {
                Vector<float> precision = Vector.ConditionalSelect(
                    Vector.GreaterThan(spread.At(i), default), cover.At(i) / spread.At(i) * cover.At(i) * (1 / NoiseShare), default);
                Score.Put(i, Score.At(i) + response.At(i) * precision);
                Noise.Put(i, Noise.At(i) + precision);
                Smooth.Put(i, Smooth.At(i) + (response.At(i) + level.At(i)) * (1f / patch.Bands.Length));
                levels.Put(i, levels.At(i) + Vector.MaxNative(level.At(i) + band.Light.At(i), least));
            }
        }

        for (int i = 0; i < rest.Length; i += Lanes)
        {
            Noise.Put(i, Vector<float>.One / Vector.SquareRoot(Vector.MaxNative(Noise.At(i), All(1e-30f))));
            Score.Put(i, Score.At(i) * Noise.At(i));
        }

        double cell = Math.Max(CellWidths * patch.Psf.Fwhm, 16);
        (across, down) = (Math.Max((int)(shape.Width / cell), 1), Math.Max((int)(shape.Height / cell), 1));
        float[][] cells = [.. Enumerable.Range(0, across * down).Select(Sample)];
        clutter = Array.ConvertAll(cells, scores => Scatter(scores, 0));

        // A galaxy's curve raises or lowers all of a cell's scores, which is no noise.
        float[] noises = [.. cells.Where(scores => scores.Length > 0)
            .Select(scores => Scatter(scores, Median(scores))).DefaultIfEmpty().Order()];
        Excess = Math.Max(noises[noises.Length / 4] / QuartileChance, 1);
    }

    /// <summary>The response in units of its noise.</summary>
    public float[] Score { get; }

    /// <summary>The standard deviation of the response, in counts of one band.</summary>
    public float[] Noise { get; }

    /// <summary>The mean near each pixel, over the bands.</summary>
    public float[] Smooth { get; }

    /// <summary>How much more the score scatters in the patch's calmer parts than it should, as under correlated noise or a wrong gain.</summary>
    public double Excess { get; }

    /// <summary>In counts of one band.</summary>
    public double Response(int i) => Score[i] * Noise[i];

    /// <summary>The score's scatter round a pixel, from noise and structure alike. It is at least 1.</summary>
    public double Clutter(int i)
    {
        double x = Math.Clamp((i % patch.Shape.Width + 0.5) * across / patch.Shape.Width - 0.5, 0, across - 1);
        double y = Math.Clamp((i / patch.Shape.Width + 0.5) * down / patch.Shape.Height - 0.5, 0, down - 1);
        return Math.Max(double.Lerp(Row((int)y), Row((int)Math.Ceiling(y)), y % 1) / CellChance, Excess);

        double Row(int row) => double.Lerp(clutter[row * across + (int)x], clutter[row * across + (int)Math.Ceiling(x)], x % 1);
    }

    /// <summary>
    /// A score as the root of a Poisson likelihood ratio, which is normal even at a few photons. The filtered sky is taken as one
    /// count of the same skewness.
    /// </summary>
    public double Normalised(int i, double score)
    {
        double mean = 2.25 * Math.PI * Math.Pow(patch.Psf.Fwhm / GaussianFilter.FwhmPerSigma, 2) * levels[i], excess = score * Math.Sqrt(mean);
        return score <= 0 || mean > 1e8 ? score : Math.Sqrt(Math.Max(2 * ((mean + excess) * Math.Log(1 + excess / mean) - excess), 0));
    }

    /// <summary>The pixels whose score is over this many times their clutter and over the threshold, and highest among their neighbours.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<int> Peaks(double threshold, double overClutter)
    {
        List<int> peaks = [];
        int reach = Math.Max((int)(patch.Psf.Fwhm / 2), 1);
        for (int i = 0; i < Score.Length; i++)
        {
            if (Score[i] > threshold && Score[i] > overClutter * Clutter(i) && IsHighest(i, reach) && Normalised(i, Score[i]) > threshold)
                peaks.Add(i);
        }

        return [.. peaks.OrderByDescending(i => Score[i])];
    }

    private bool IsHighest(int i, int reach)
    {
        var (width, height, _) = patch.Shape;
        for (int y = Math.Max(i / width - reach, 0); y <= Math.Min(i / width + reach, height - 1); y++)
        {
            for (int x = Math.Max(i % width - reach, 0); x <= Math.Min(i % width + reach, width - 1); x++)
            {
                if (Score[y * width + x] > Score[i])
                    return false;
            }
        }

        return true;
    }

    private static float Median(float[] values) => values.Length == 0 ? 0 : Ranks.At(values, values.Length / 2);

    // The median absolute deviation, as a standard deviation.
    private static float Scatter(float[] scores, float middle)
    {
        var deviations = new float[scores.Length];
        for (int i = 0; i < scores.Length; i += Lanes)
            deviations.Put(i, Vector.Abs(scores.At(i) - All(middle)));
        return 1.4826f * Median(deviations);
    }

    // Neighbouring scores are alike, so a few will do.
    private float[] Sample(int cell)
    {
        var (width, height, _) = patch.Shape;
        int stride = Math.Max((int)(patch.Psf.Fwhm / 1.5), 1);
        int left = cell % across * width / across, right = (cell % across + 1) * width / across;
        int top = cell / across * height / down, bottom = (cell / across + 1) * height / down, count = 0;
        float[] scores = new float[((right - left) / stride + 1) * ((bottom - top) / stride + 1)], weights = patch.Bands[0].Weights;
        for (int y = top; y < bottom; y += stride)
        {
            for (int i = y * width + left; i < y * width + right; i += stride)
            {
                if (weights[i] > 0)
                    scores[count++] = Score[i];
            }
        }

        return scores[..count];
    }
}
