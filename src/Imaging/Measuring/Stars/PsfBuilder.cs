using Faint.Imaging.Measuring.Points;

namespace Faint.Imaging.Measuring.Stars;

/// <summary>
/// Measures the PSF of some bands: first which sources are stars, and then their profile and its field, by turns with their
/// neighbours.
/// </summary>
internal sealed class PsfBuilder(IReadOnlyList<Observation> bands, bool isMosaic, Workers workers)
{
    private const int MostStars = 120, MostSaturated = 8, Cells = 4, BlocksAcross = 5, EnoughStars = 40;

    // Faint sources are taken for stars if at least so many agree, and they are this share of all.
    private const int FewestFaint = 8;
    private const double FaintShare = 0.7;

    // A star's patch reaches this many widths, and its neighbours are taken off down to this score.
    private const double PatchWidths = 12, NeighbourScore = 5;

    // A locus that is further than this logarithm from the width that it was looked for at is looked for again.
    private const double NearGuess = 0.25;

    // The widths that stars are first looked for at, in the frame's pixels. Each finds those within a factor of two.
    private static readonly double[] Guesses = [2.5, 5.5, 12];

    // The rounds of each search for neighbours. A deep one under a poor PSF would take the stars' own wings for some.
    private static readonly int[] Depths = [1, 3, 6];
    private readonly Shape plane = bands[0].Shape;

    /// <summary>Null where the bands have too few stars. Their hot pixels lose their weight.</summary>
    public StarPsf? Build()
    {
        foreach (Observation band in bands)
            HotPixels.Reject(band);
        double[] guesses = Array.ConvertAll(Guesses, width => isMosaic ? width / 2 : width);
        bool isFaint = true;
        foreach (double guess in guesses)
        {
            var (locus, samples) = Survey(StarSurvey.Usual, guess);
            isFaint &= samples.TrueForAll(sample => sample.Source.Significance < StarPsf.FaintStar);

            // Sources far from the guess are missed, which could pass for a gap above the locus. So it is judged at its own width.
            double width = guess;
            if (locus is { IsConvincing: true } && Math.Abs(locus.Width) > NearGuess)
                locus = Survey(StarSurvey.Usual, width *= Math.Exp(locus.Width)).Locus;
            if (locus is { IsConvincing: true } && Refine(StarSurvey.Usual, locus, width) is StarPsf measured)
                return measured;
        }

        return isFaint ? FromFaintStars(guesses) : null;
    }

    // Their shapes are too uncertain to prove them stars, so all that can be asked is that many agree.
    private StarPsf? FromFaintStars(double[] guesses)
    {
        var (guess, (locus, samples)) = guesses.Select(guess => (guess, Found: Survey(StarSurvey.Faint, guess)))
            .MaxBy(own => own.Found.Samples.Count);
        return locus?.Stars.Count >= Math.Max(FewestFaint, FaintShare * samples.Count) ? Refine(StarSurvey.Faint, locus, guess) : null;
    }

    // A part of a large frame will do, unless its stars are few.
    private (StellarLocus? Locus, List<ShapeSample> Samples) Survey(StarSurvey survey, double guess)
    {
        FieldPsf round = Round(guess, new ShapeField(plane, 0));
        List<ShapeSample> samples = survey.Take(bands, round, BlocksAcross, workers);
        StellarLocus? locus = StellarLocus.Find(round, samples);
        if (locus is not { IsConvincing: true, Stars.Count: >= EnoughStars } && PointSearch.Blocks(plane, guess).Length > BlocksAcross * BlocksAcross)
            locus = StellarLocus.Find(round, samples = survey.Take(bands, round, int.MaxValue, workers));
        return (locus, samples);
    }

    private FieldPsf Round(double width, ShapeField field) =>
        new([.. Enumerable.Repeat(new StarProfile(width).Table(), bands.Count)], field, isMosaic);

    // The last search gives only the shapes for the field, and the verdict: galaxies that agreed under a rough profile seldom still do.
    private StarPsf? Refine(StarSurvey survey, StellarLocus first, double guess)
    {
        // The table takes the stars' usual width, so that the field is left with how they differ from it.
        double wider = first.Width, width = guess * Math.Exp(wider);
        FieldPsf psf = Round(width, (first with { Stars = first.Stars.ConvertAll(star => star.AgainstWider(wider)) }).BestField(plane));
        Tile[] tiles = Patches(first.Stars, width);
        StarProfile[] profiles = [.. bands.Select(_ => new StarProfile(width))];
        for (int round = 0; ; round++)
        {
            var found = new (SourceFinder Finder, List<ShapeSample> Shapes)[tiles.Length];
            workers.Each(tiles.Length, i =>
            {
                var finder = new SourceFinder(new Patch(bands, tiles[i], psf), workers.Cancellation) { Splits = round > 0 };
                finder.Search(_ => NeighbourScore, Depths[Math.Min(round, Depths.Length - 1)]);
                found[i] = (finder, survey.Shapes(finder));
            });
            if (StellarLocus.Find(psf, found.SelectMany(patch => patch.Shapes)) is not StellarLocus locus)
                return null;
            ShapeField field = locus.BestField(plane);
            psf = psf with { Field = field, Scatter = locus.Scatter(field) };
            if (round == Depths.Length)
                return locus.IsConvincing || survey == StarSurvey.Faint ? new StarPsf(psf, locus.Stars) : null;

            HashSet<ShapeSample> chosen = [.. Choose(locus.Stars)];
            (SourceFinder Finder, Source Star, Pose Pose)[] stars =
            [
                .. found.SelectMany(patch => patch.Shapes.Where(chosen.Contains).Select(star => (patch.Finder, star.Source, Likeliest(star, psf)))),
                .. round == 0 ? [] : Saturated(found.Select(patch => patch.Finder)),
            ];
            foreach (var (band, profile) in profiles.Index())
            {
                ProfileFit[] fits = Array.ConvertAll(stars, own => new ProfileFit(own.Finder, own.Star, own.Pose, band));
                ProfileFit.Improve(profile, fits, mayShift: bands.Count > 1, workers);
            }

            psf = psf with { Tables = Array.ConvertAll(profiles, profile => profile.Table()) };
        }
    }

    // These show the wings best. They are trusted only once the PSF is good enough to tell them from a galaxy's core.
    private IEnumerable<(SourceFinder, Source, Pose)> Saturated(IEnumerable<SourceFinder> finders) => (
        from finder in finders
        from source in finder.Sources
        where source is { SaturatedRadius: > 0, IsExtended: false } && PointSearch.Owns(finder.Patch.Tile, plane, source)
        orderby source.TotalFlux descending
        select (finder, source, source.Pose)).Take(MostSaturated);

    // A faint star's own shape is mostly noise, which the profile must not learn.
    private static Pose Likeliest(ShapeSample star, FieldPsf psf)
    {
        Pose pose = psf.Field.At(star.Pose);
        for (int part = Pose.Width; part < Pose.Length; part++)
            pose[part] = double.Lerp(pose[part], star.Pose[part], 1 / (1 + Math.Pow(star.Error[part] / psf.Scatter[part], 2)));
        return pose;
    }

    // The best of each part of the field, in turn.
    private IEnumerable<ShapeSample> Choose(IEnumerable<ShapeSample> stars) => stars
        .OrderByDescending(star => star.Source.Significance)
        .GroupBy(star => ((int)(Cells * star.Pose[Pose.X] / plane.Width), (int)(Cells * star.Pose[Pose.Y] / plane.Height)))
        .SelectMany(cell => cell.Index()).OrderBy(star => star.Index).Take(MostStars).Select(star => star.Item);

    // A patch round each star, unless the whole plane is less to search.
    private Tile[] Patches(List<ShapeSample> stars, double width)
    {
        int reach = (int)(PatchWidths * width), core = (int)Math.Ceiling(width / 2);
        Tile[] own = [.. Choose(stars).Select(star =>
            new Tile(Around(star.Pose[Pose.X], plane.Width), Around(star.Pose[Pose.Y], plane.Height), Stretch.Of(0, 1)))];
        return own.Sum(tile => tile.Shape.Length) < plane.Length ? own : PointSearch.Blocks(plane, width);

        Stretch Around(double at, int length) => Stretch.Around(Math.Max((int)at - core, 0), Math.Min((int)at + core + 2, length), reach, length);
    }
}
