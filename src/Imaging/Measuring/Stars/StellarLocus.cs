using Faint.Imaging.Measuring.Points;

namespace Faint.Imaging.Measuring.Stars;

/// <summary>
/// The sources that agree on the narrowest shape. Stars all have one width, or one that changes smoothly over the field, and nothing
/// is narrower. Galaxies, knots and blends are wider, each by its own amount.
/// </summary>
/// <param name="Stars">Those sources.</param>
/// <param name="Evidence">The logarithm of the odds that they are stars, against widths that agree by chance.</param>
/// <param name="HasGap">Whether few sources are just a little wider, as many are at the narrow end of a range of galaxies.</param>
internal sealed record StellarLocus(List<ShapeSample> Stars, double Evidence, bool HasGap)
{
    public const int FewestStars = 3, HighestOrder = 2;

    // Three bright stars pass, with two galaxies of nearly their width beside them.
    private const double LeastEvidence = 3.3;

    // Other sources are spread evenly over this range of the width's logarithm, and this share of them is narrower than the stars.
    private const double Range = 0.5, NarrowerShare = 0.15;

    // A star lies within so many standard deviations of the locus.
    private const double Deviations = 2.8;
    private const int Seeds = 4, Rounds = 8, StarsPerTerm = 4, MostSamples = 600, WellMeasured = 10;

    // Coarse pixels and resampling change each star's width by about this share, over the square of its width in pixels.
    // A growing field reaches this much further.
    private const double PixelScatter = 0.6, Reach = 0.04;

    // The stars' share of the round sources. The best is taken.
    private static readonly double[] Shares = [0.97, 0.8, 0.6, 0.35, 0.15];

    /// <summary>Whether they stand out from the rest too clearly to be galaxies.</summary>
    public bool IsConvincing => Evidence >= LeastEvidence && HasGap;

    /// <summary>The mean logarithm of their widths over the table's.</summary>
    public double Width => Stars.Average(star => star.Pose[Pose.Width]);

    /// <summary>The likeliest, or null where too few sources agree.</summary>
    public static StellarLocus? Find(FieldPsf psf, IEnumerable<ShapeSample> sources)
    {
        ShapeSample[] samples = [.. sources.OrderByDescending(sample => sample.Source.Significance).Take(MostSamples)];
        IEnumerable<ShapeSample> likeliest = samples.OrderByDescending(seed => Weigh(samples, _ => seed.Pose, Rough(seed))).Take(Seeds);
        StellarLocus? best = (from seed in likeliest.Concat(samples.OrderBy(sample => sample.Error[Pose.Width]).Take(Seeds)).Distinct()
                              from order in Enumerable.Range(0, HighestOrder + 1)
                              from scatter in new[] { ShapeField.Scatter, Rough(seed) }
                              select Grow(psf.Field.Plane, samples, seed, order, scatter)).MaxBy(locus => (locus.IsConvincing, locus.Evidence));
        if (best is not { Stars.Count: >= FewestStars })
            return null;

        // However many galaxies or vesicles are alike, a few stars that are narrower still come first.
        ShapeField field = best.BestField(psf.Field.Plane);
        IEnumerable<ShapeSample> narrower = samples.Where(sample =>
            !sample.MayBeCosmicRay && sample.Pose[Pose.Width] < field.At(sample.Pose)[Pose.Width] - Deviations * Rough(sample));
        if (Find(psf, narrower.Except(best.Stars)) is not { IsConvincing: true } sharper)
            return best;

        // The narrow end of any range agrees with itself, so its gap is judged among all the sources.
        ShapeField own = sharper.BestField(psf.Field.Plane);
        return LeavesGap(samples, sample => own.At(sample.Pose), ShapeField.Scatter) ? sharper : best;

        double Rough(ShapeSample seed) =>
            double.Hypot(ShapeField.Scatter, PixelScatter / Math.Pow(Math.Max(psf.Pitch * psf.FwhmOf(seed.Pose), 2.5), 2));
    }

    /// <summary>How far the stars' own shapes stray from a field, beyond their errors, and never less than any PSF allows for.</summary>
    public Pose Scatter(ShapeField field)
    {
        Pose scatter = default;
        for (int part = Pose.Width; part < Pose.Length; part++)
        {
            double[] weights = [.. Stars.Select(star => Math.Pow(double.Hypot(star.Error[part], Pose.PointScatter[part]), -4))];
            double variance = Stars.Select((star, i) =>
                weights[i] * (Math.Pow(star.Pose[part] - field.At(star.Pose)[part], 2) - Math.Pow(star.Error[part], 2))).Sum() / weights.Sum();
            scatter[part] = Math.Sqrt(Math.Pow(Pose.PointScatter[part], 2) + Math.Max(variance, 0));
        }

        return scatter;
    }

    /// <summary>The field of the lowest order that predicts held-out stars about as well as any.</summary>
    public ShapeField BestField(Shape plane)
    {
        var (best, heldOut) = ShapeField.Fit(plane, 0, Stars);
        double loss = Loss(heldOut);
        for (int order = 1; order <= Supported(HighestOrder, Stars.Count); order++)
        {
            (ShapeField field, heldOut) = ShapeField.Fit(plane, order, Stars);
            if (Loss(heldOut) < loss - Math.Max(10, 0.3 * Stars.Count))
                (best, loss) = (field, Loss(heldOut));
        }

        return best;
    }

    /// <summary>The highest order, up to the wanted one, that so many stars can settle.</summary>
    public static int Supported(int wanted, int stars) =>
        wanted == 0 || stars >= StarsPerTerm * ShapeField.TermCount(wanted) ? wanted : Supported(wanted - 1, stars);

    // No one star may decide.
    private double Loss(Pose[] predicted) => Stars.Select((star, i) => Math.Min(25, Enumerable.Range(Pose.Width, Pose.Length - Pose.Width)
        .Sum(part => Math.Pow((star.Pose[part] - predicted[i][part]) / ShapeField.Deviation(star, part), 2)))).Sum();

    // From one source's shape, the field reaches a little past its members in each round, and so spreads along the stars.
    private static StellarLocus Grow(Shape plane, IReadOnlyList<ShapeSample> samples, ShapeSample seed, int order, double scatter)
    {
        Func<ShapeSample, Pose> expected = _ => seed.Pose;
        List<ShapeSample> stars = [];
        for (int round = 0; round < Rounds; round++)
        {
            double reach = order > 0 && round < Rounds - 2 ? double.Hypot(scatter, Reach) : scatter;
            List<ShapeSample> agreeing = [.. samples.Where(sample => Agrees(sample, expected(sample), reach))];
            if (round > 0 && agreeing.SequenceEqual(stars))
                continue;
            stars = agreeing;
            ShapeField field = ShapeField.Fit(plane, Supported(order, stars.Count), stars).Field;
            expected = sample => field.At(sample.Pose);
        }

        Dictionary<ShapeSample, Pose> heldOut = [];
        foreach (var (star, pose) in stars.Zip(ShapeField.Fit(plane, Supported(order, stars.Count), stars).HeldOut))
            heldOut[star] = pose;
        return new StellarLocus(stars, Weigh(samples, Predicted, scatter) - order, LeavesGap(samples, Predicted, scatter));

        Pose Predicted(ShapeSample sample) => heldOut.TryGetValue(sample, out Pose pose) ? pose : expected(sample);
    }

    // Among the best-measured round sources: those on the locus, against those in a band half as wide again just above it.
    private static bool LeavesGap(IReadOnlyList<ShapeSample> samples, Func<ShapeSample, Pose> expected, double scatter)
    {
        const double OnLocus = 2, Band = 6, Chance = 0.07;
        double[] errors = [.. samples.Select(sample => sample.Error[Pose.Width]).Order()];
        double worst = Math.Max(1.5 * scatter, errors[Math.Min(errors.Length, WellMeasured) - 1]);
        double[] offsets = [.. samples.Where(sample => sample.Error[Pose.Width] <= worst && IsAsRound(sample, expected(sample), 2 * scatter))
            .Select(sample => (sample.Pose[Pose.Width] - expected(sample)[Pose.Width]) / double.Hypot(sample.Error[Pose.Width], scatter))];
        int on = offsets.Count(offset => Math.Abs(offset) < OnLocus), above = offsets.Count(offset => offset is >= OnLocus and < OnLocus + Band);
        return on >= Math.Max(2 * above, 1)
            && 1 - MathNet.Numerics.Distributions.Binomial.CDF(2 * OnLocus / (2 * OnLocus + Band), on + above, on - 1) < Chance;
    }

    private static bool Agrees(ShapeSample sample, in Pose expected, double scatter) =>
        Math.Abs(sample.Pose[Pose.Width] - expected[Pose.Width]) < Deviations * double.Hypot(sample.Error[Pose.Width], scatter)
        && IsAsRound(sample, expected, scatter);

    private static bool IsAsRound(ShapeSample sample, in Pose expected, double scatter) =>
        sample.Pose.EllipticityFrom(expected) < (Deviations + 0.5) * double.Hypot(sample.Error[Pose.Stretch], scatter);

    // The likelihood of a mixture of stars and others, over that of widths spread evenly. Stars are commonest among the sources that stand
    // out most, so the list may end wherever that is best, but a narrower source counts against them wherever it is.
    private static double Weigh(IReadOnlyList<ShapeSample> samples, Func<ShapeSample, Pose> expected, double scatter)
    {
        var sums = new double[Shares.Length];
        double best = 0, narrower = 0;
        foreach (ShapeSample sample in samples)
        {
            Pose usual = expected(sample);
            double wider = sample.Pose[Pose.Width] - usual[Pose.Width], deviation = double.Hypot(sample.Error[Pose.Width], scatter);
            bool isRound = IsAsRound(sample, usual, scatter);
            if (wider < -Deviations * deviation)
            {
                narrower += wider < -Range && sample.MayBeCosmicRay ? 0 : Math.Log(NarrowerShare);
            }
            else if (isRound && wider < Range)
            {
                // A source that is long or far wider is plainly no star, and says nothing either way.
                double star = Range * MathNet.Numerics.Distributions.Normal.PDF(0, deviation, wider);
                double other = 1 / (1 + Math.Exp(-1.7 * wider / deviation));
                for (int i = 0; i < sums.Length; i++)
                    best = Math.Max(best, sums[i] += Math.Log(double.Lerp(other, star, Shares[i])));
            }
        }

        return best + narrower;
    }
}
