namespace Faint.Imaging.Measuring.Points;

/// <summary>
/// Judges the sources that fit the PSF against all that does not. A bump on a filament, a grain of a texture or a galaxy's nucleus
/// can fit it too, but does not stand out from what is left once the points are taken off.
/// </summary>
internal sealed class PointVetting
{
    // A point's score is at least so many times the clutter round it, and the score of any ridge that it lies on.
    private const double OverClutter = 4, OverRidge = 3;

    // A ridge counts as this share of clutter, so that where two filaments cross is never a very significant point.
    private const double RidgeAsClutter = 0.5;

    // A summit under a point that is this share of its height makes it a nucleus.
    private const double SummitShare = 0.15;

    // The ring on which both are looked for, in PSF widths; and the ridge that noise alone shows on it.
    private const double RingWidths = 1.8, ChanceRidge = 0.8;
    private const int Directions = 8;

    // A filament is followed for so many half widths, within this factor of its height.
    private const int FilamentDirections = 40, FilamentSteps = 6;
    private const double FilamentRatio = 2.4;
    private readonly SourceFinder finder;
    private readonly Patch patch;
    private readonly MatchedFilter rest;

    /// <summary>Judges the sources of one kind. The patch keeps all of them drawn.</summary>
    public PointVetting(SourceFinder finder, Func<Source, bool> isJudged)
    {
        this.finder = finder;
        patch = finder.Patch;
        rest = finder.Without([.. finder.Sources.Where(source => !isJudged(source))], () => new MatchedFilter(patch));
    }

    /// <summary>Whether the source stands out, with a score over the threshold. This sets its significance.</summary>
    public bool Passes(Source source, double threshold)
    {
        double x = source.Pose[Pose.X], y = source.Pose[Pose.Y];
        int pixel = patch.IndexOf(x, y);
        double ring = RingWidths * patch.Psf.FwhmOf(source.Pose) + source.SaturatedRadius;
        int[] around = [.. Enumerable.Range(0, 2 * Directions)
            .Select(k => patch.IndexOf(x + ring * double.CosPi((double)k / Directions), y + ring * double.SinPi((double)k / Directions)))];

        // The noise is that of the ring, where the source's own light has not raised it. By an edge it is the pixel's own.
        double noise = around.Select(i => rest.Noise[i]).Append(rest.Noise[pixel]).Order().ElementAt(Directions / 2);
        double height = SmoothedPeak(source, pixel), score = MatchedFilter.StarShare * height / noise, clutter = rest.Clutter(pixel);
        double ridge = Enumerable.Range(0, Directions).Max(k => Math.Min(rest.Response(around[k]), rest.Response(around[k + Directions]))) / noise;
        double summit = rest.Smooth[pixel] - around.Max(i => rest.Smooth[i]);
        source.Significance = score / Math.Max(clutter, RidgeAsClutter * ridge);
        return rest.Normalised(pixel, score) > 0.8 * threshold * rest.Excess && source.Significance > Math.Min(OverClutter, 0.8 * threshold)
            && score > OverRidge * (ridge - ChanceRidge * rest.Excess) && summit < SummitShare * height + 2 * noise * rest.Excess
            && !IsOnAFilament(source);
    }

    /// <summary>Measures how well the PSF fits each point, and keeps those that are more than what it misses of their neighbours.</summary>
    public List<Source> WithoutGhosts(List<Source> points)
    {
        foreach (Source point in points)
        {
            float misfit = PsfMisfit.Of(patch, point, rest.Clutter(patch.IndexOf(point.Pose[Pose.X], point.Pose[Pose.Y])));
            if (misfit > 1.1 * point.Misfit)
                finder.Without([point], () => point.Misfit = misfit);
        }

        List<Source> misfits = points.FindAll(point => point.Misfit > PsfMisfit.Least);
        return points.FindAll(point =>
        {
            int pixel = patch.IndexOf(point.Pose[Pose.X], point.Pose[Pose.Y]);
            double height = LightAt(point, point.Pose);
            double doubt = patch.Bands.Sum(band => band.Doubt[pixel]) - point.Misfit * height;
            return height > SourceFinder.OverDoubt * (doubt + misfits.Sum(other => InWings(other, point.Pose)));
        });

        // What the patch's doubt leaves out.
        double InWings(Source other, Pose place) => LightAt(other, place)
            * (PsfMisfit.Excess(other, patch.Psf, other.Pose.DistanceTo(place)) - PsfMisfit.Excess(other, patch.Psf, 0));

        double LightAt(Source source, Pose place) => patch.Psf.Tables.Select((table, band) => source.Flux[band]
            * new StarImage(table, source.Pose).At((float)(place[Pose.X] - source.Pose[Pose.X]), (float)(place[Pose.Y] - source.Pose[Pose.Y]))).Sum();
    }

    /// <summary>Sets a point's flags, and the errors of its flux: from its photons, its companions and the clutter round it.</summary>
    public void Describe(Source point)
    {
        Source[] group = finder.GroupOf(point);
        Fitted fitted = finder.Without(group, () => new GroupFit(patch, group, backgroundOrder: 1).Measure(group));
        double x = point.Pose[Pose.X], y = point.Pose[Pose.Y], width = patch.Psf.FwhmOf(point.Pose);
        int pixel = patch.IndexOf(x, y);
        double clutter = rest.Clutter(pixel), sky = Math.Max(rest.Smooth[pixel], 0) / patch.Psf.Sharpness(point.Pose);
        point.FluxError = [.. point.Flux.Select((_, band) =>
            Math.Sqrt(Math.Pow(fitted.TrueFluxError(band, patch.Psf.Scatter), 2) + (clutter * clutter - 1) * sky))];

        var core = new Disc(x - patch.Bands[0].X, y - patch.Bands[0].Y, width);
        for (var (row, bottom) = core.Rows(patch.Shape.Height); row < bottom; row++)
        {
            for (var (column, end) = core.Columns(row, patch.Shape.Width); column < end; column++)
            {
                int i = row * patch.Shape.Width + column;
                point.Flags |= patch.Saturated[i] ? PointFlags.Saturated
                    : Array.Exists(patch.Bands, band => band.Weights[i] == 0) ? PointFlags.Masked
                    : PointFlags.None;
            }
        }

        point.Flags |= group.Length > 1 ? PointFlags.Blended : PointFlags.None;
        point.Flags |= PointSearch.DistanceToEdge(patch.Psf.Field.Plane, point.Pose) < width ? PointFlags.Edge : PointFlags.None;
    }

    // A row of points can fit a filament, and leave no ridge. But from each of them the light goes on, about as high and with no gap.
    private bool IsOnAFilament(Source source)
    {
        double x = source.Pose[Pose.X], y = source.Pose[Pose.Y], step = patch.Psf.FwhmOf(source.Pose) / 2;
        MatchedFilter whole = finder.Untouched!;
        double own = whole.Response(patch.IndexOf(x, y));
        return own > 0 && source.SaturatedRadius == 0 && Enumerable.Range(0, FilamentDirections).Any(k =>
        {
            var (sin, cos) = double.SinCosPi(2.0 * k / FilamentDirections);
            return patch.Holds(x + FilamentSteps * step * cos, y + FilamentSteps * step * sin) && Enumerable.Range(1, FilamentSteps)
                .All(i => whole.Response(patch.IndexOf(x + i * step * cos, y + i * step * sin)) / own is > 1 / FilamentRatio and < FilamentRatio);
        });
    }

    // What the filter's near mean would be at the source's pixel, for a band, from the pixels that the patch has.
    private double SmoothedPeak(Source source, int pixel)
    {
        var (row, column) = Math.DivRem(pixel, patch.Shape.Width);
        int radius = patch.NearTaps.Length / 2;
        double sum = 0, cover = 0;
        foreach (var (index, band) in patch.Bands.Index())
        {
            var image = new StarImage(patch.Psf.Tables[index], source.Pose);
            for (int y = Math.Max(row - radius, 0); y <= Math.Min(row + radius, patch.Shape.Height - 1); y++)
            {
                for (int x = Math.Max(column - radius, 0); x <= Math.Min(column + radius, patch.Shape.Width - 1); x++)
                {
                    float tap = patch.NearTaps[y - row + radius] * patch.NearTaps[x - column + radius];
                    sum += tap * source.Flux[index] * image.At((float)(band.X + x - source.Pose[Pose.X]), (float)(band.Y + y - source.Pose[Pose.Y]));
                    cover += tap;
                }
            }
        }

        return sum / cover;
    }
}
