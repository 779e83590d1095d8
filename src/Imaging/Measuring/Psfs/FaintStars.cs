using Faint.Bregman.Operators;

namespace Faint.Imaging.Psfs;

/// <summary>
/// A PSF from stars that are hardly above the noise of one pixel, as in a short or poorly focused exposure. They are found through
/// a wider smoothing, and their mean is too noisy to be used as it is, so a round Moffat profile is fitted to it.
/// </summary>
internal static class FaintStars
{
    private const int MostStars = 30, FewestStars = 3;
    private const double Sigmas = 6;
    private static readonly double[] Smoothings = [1.5, 3, 6], Betas = [2.5, 4, 10, 100];

    /// <summary>Null where there are none.</summary>
    public static Kernel? Measure(Shape shape, float[] values, FilterContext context)
    {
        values = Holes.Fill(shape, values);
        var (smoothing, stars) =
            Smoothings.Select(sigma => (sigma, Stars: Find(shape, values, sigma, new Workers(context.Threads, context.Cancellation))))
            .MaxBy(found => found.Stars.Sum(star => star.Sigmas));
        if (stars.Count < FewestStars)
            return null;
        int radius = (int)(7 * smoothing);
        (double Square, double Light)[] mean = [..
            from dy in Enumerable.Range(-radius, 2 * radius + 1)
            from dx in Enumerable.Range(-radius, 2 * radius + 1)
            select ((double)dx * dx + dy * dy, stars.Average(star => (double)values[star.At + dy * shape.Width + dx]))];

        // With its height and its sky free, the best profile is the one that correlates best.
        var (width, beta) = (from step in Enumerable.Range(0, 60) from wings in Betas select (Width: smoothing * Math.Pow(1.03, step), Beta: wings))
            .MaxBy(profile => MathNet.Numerics.Statistics.Correlation.Pearson(
                mean.Select(pixel => pixel.Light),
                mean.Select(pixel => Math.Pow(1 + 4 * (Math.Pow(2, 1 / profile.Beta) - 1) * pixel.Square / (profile.Width * profile.Width),
                    -profile.Beta))));
        string form = FormattableString.Invariant($"moffat:{width:F1},{beta}");
        context.Warn($"the stars are faint, so the PSF is {form}, fitted to {stars.Count} of them; a longer exposure would give a better one");
        return PsfProfile.Sample(form);
    }

    // Peaks above their own surroundings, which takes out a cluster's glow. The more crowded half is left out.
    private static List<(int At, double Sigmas)> Find(Shape shape, float[] values, double sigma, Workers workers)
    {
        float[] near = Smooth(sigma), around = Smooth(3 * sigma);
        System.Numerics.Tensors.TensorPrimitives.Subtract(near, around, near);
        float[] sample = [.. near.Where((_, i) => i % (near.Length / 100_000 | 1) == 0).Order()];
        double noise = sample[sample.Length / 2] - sample[sample.Length * 16 / 100];
        int edge = (int)(7 * sigma), apart = (int)(3 * sigma);
        int[] peaks = [.. Enumerable.Range(0, near.Length).Where(i => near[i] > Sigmas * noise && noise > 1e-5 * Math.Abs(around[i]) && IsPeak(i))
            .OrderByDescending(i => near[i]).Take(2 * MostStars)];
        return [.. peaks.OrderBy(i => around[i] - near[i]).Take(Math.Max(peaks.Length / 2, FewestStars)).Select(i => (i, near[i] / noise))];

        // A hot pixel is a peak too, but holds most of the light on its own.
        bool IsPeak(int i) =>
            Math.DivRem(i, shape.Width) is var (y, x) && Math.Min(x, shape.Width - 1 - x) >= edge && Math.Min(y, shape.Height - 1 - y) >= edge
            && Enumerable.Range(-apart, 2 * apart + 1)
                .All(dy => !near.AsSpan(i + dy * shape.Width - apart, 2 * apart + 1).ContainsAnyInRange(MathF.BitIncrement(near[i]), float.MaxValue))
            && values[i] - around[i] < Math.PI * sigma * sigma * near[i];

        float[] Smooth(double by)
        {
            var blur = new Blur(Kernel.Sample((int)(3 * by), (x, y) => Math.Exp(-(x * x + y * y) / (2 * by * by))), shape, Boundary.Open, workers);
            var smooth = new float[values.Length];
            blur.Apply(blur.Extend(values), smooth);
            return smooth;
        }
    }
}
