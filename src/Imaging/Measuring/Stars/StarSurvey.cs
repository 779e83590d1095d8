using Faint.Imaging.Measuring.Points;

namespace Faint.Imaging.Measuring.Stars;

/// <summary>Measures the shapes of a plane's brightest compact sources, whatever they are.</summary>
/// <param name="LeastScore">The least significance of a source.</param>
/// <param name="WorstError">The greatest error in the logarithm of its width.</param>
internal sealed record StarSurvey(double LeastScore, double WorstError)
{
    // In pixels: a source's short axis under the first came through no optics, and under the second may not have.
    private const double Spike = 1.1, Sharp = 1.8;
    private const int MostPeaks = 150, MostSamples = 600;

    public static StarSurvey Usual { get; } = new(7, 0.16);

    /// <summary>For a frame whose stars are all near the noise.</summary>
    public static StarSurvey Faint { get; } = new(5, 0.35);

    /// <summary>From the brightest peaks of at most so many blocks along each axis, spread over the plane.</summary>
    public List<ShapeSample> Take(IReadOnlyList<Observation> bands, FieldPsf psf, int blocksAcross, Workers workers)
    {
        Tile[] all = PointSearch.Blocks(bands[0].Shape, psf.Fwhm);
        Stretch[] columns = Spread(all.Select(block => block.X)), rows = Spread(all.Select(block => block.Y));
        Tile[] blocks = Array.FindAll(all, block => columns.Contains(block.X) && rows.Contains(block.Y));
        var samples = new List<ShapeSample>[blocks.Length];
        workers.Each(blocks.Length, i =>
        {
            var finder = new SourceFinder(new Patch(bands, blocks[i], psf), workers.Cancellation) { Splits = false, MostPeaks = MostPeaks };
            finder.Search(_ => LeastScore, rounds: 1);
            samples[i] = Shapes(finder);
        });
        return [.. samples.SelectMany(block => block.Take(Math.Max(MostSamples / blocks.Length, 8)))];

        Stretch[] Spread(IEnumerable<Stretch> parts) => parts.Distinct().ToArray() is var own && own.Length > blocksAcross
            ? [.. Enumerable.Range(0, blocksAcross).Select(i => own[i * (own.Length - 1) / (blocksAcross - 1)])]
            : own;
    }

    /// <summary>The shapes of the whole, unsaturated sources that stand out in a patch's core, the brightest first.</summary>
    public List<ShapeSample> Shapes(SourceFinder finder)
    {
        if (finder.Sources.Count == 0)
            return [];
        Patch patch = finder.Patch;
        Shape plane = patch.Psf.Field.Plane;
        var vetting = new PointVetting(finder, IsCompact);
        return [.. finder.Sources.Where(source => source.SaturatedRadius == 0 && IsCompact(source) && IsInside(source.Pose)
                && PointSearch.Owns(patch.Tile, plane, source) && vetting.Passes(source, LeastScore) && source.Significance > LeastScore)
            .OrderByDescending(source => source.Significance).Take(MostPeaks).Select(Measure).OfType<ShapeSample>()];

        bool IsCompact(Source source) => !finder.IsDiffuse(source) && source.Pose.Elongation < 0.55;

        bool IsInside(Pose pose) => PointSearch.DistanceToEdge(plane, pose) > patch.Psf.FwhmOf(pose);

        ShapeSample? Measure(Source source)
        {
            Source[] group = finder.GroupOf(source);
            GroupFit fit = finder.Without(group, () => new GroupFit(patch, group, finder.BackgroundOrder(source)));
            Fitted fitted = fit.Fit([source.Copy(extended: true), .. group[1..]]);
            Pose pose = fitted.Sources[0].Pose, error = fitted.PoseError(0);
            double scale = Math.Max(Math.Sqrt(fitted.ChiSquare / fit.Freedom), finder.Excess);
            for (int part = 0; part < Pose.Length; part++)
                error[part] *= scale;
            double shortAxis = patch.Psf.Pitch * patch.Psf.FwhmOf(pose) * Math.Exp(-pose.Elongation);
            bool isAtLimit = Math.Abs(pose[Pose.Width] - patch.Psf.Field.At(pose)[Pose.Width]) > 0.98 * GroupFit.WidthLimit;
            return shortAxis < Spike || isAtLimit || !(error[Pose.Width] < WorstError) ? null
                : new ShapeSample(source, pose, error, mayBeCosmicRay: shortAxis < Sharp);
        }
    }
}
