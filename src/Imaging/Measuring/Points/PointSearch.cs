namespace Faint.Imaging.Measuring.Points;

/// <summary>A plane's points, and each band's footings under those and under its other compact sources.</summary>
internal sealed record PointMap(List<Source> Points, ILookup<int, Footing> Footings)
{
    public static PointMap Empty { get; } = new([], Array.Empty<Footing>().ToLookup(_ => 0));
}

/// <summary>
/// Finds the points of a whole plane. It works in blocks whose size depends only on the PSF, so the points are the same however
/// the plane is tiled afterwards, and on any number of threads.
/// </summary>
internal static class PointSearch
{
    /// <summary>Under the first width a point cannot be told from a hot pixel, and over the second a frame is better binned.</summary>
    public const double NarrowestPsf = 1, WidestPsf = 40;

    // The expected false points: so many in a frame, and this share of those that are found.
    private const double FalseAlarms = 0.02, FalseShare = 0.002;

    // A frame has points if they are most of its compact sources, or if one is this significant. The more sources of other kinds there
    // are, the likelier that one fits the PSF by chance, so the bar rises as this power of their number.
    private const double Secure = 9, Doubting = 0.2;

    // Measured: what a thread holds for each value of its block.
    private const double BlockBytes = 72;

    /// <summary>As many of the workers as have room for a block each, and at least one. The shape's channels are the bands.</summary>
    public static Workers Within(double bytes, Workers workers, Shape bands, double fwhm)
    {
        double each = BlockBytes * bands.Channels * Blocks(bands, fwhm).Max(block => block.Shape.Length);
        return workers with { Count = (int)Math.Clamp(bytes / each, 1, workers.Count) };
    }

    public static PointMap Find(IReadOnlyList<Observation> bands, FieldPsf psf, Workers workers)
    {
        Tile[] blocks = Blocks(bands[0].Shape, psf.Fwhm);
        var found = new Findings[blocks.Length];
        workers.Each(blocks.Length, i => found[i] = Search(new Patch(bands, blocks[i], psf), workers.Cancellation));

        // Two blocks may both have fitted a point that lies on their border, each on its own side.
        List<Source> points = [], onBorders = [];
        foreach (var (block, own) in blocks.Zip(found))
        {
            List<Source> border = own.Points.FindAll(point => !Owns(block, psf.Field.Plane, point, -psf.Fwhm));
            List<Source> twins = border.FindAll(point => onBorders.Exists(other => other.Pose.DistanceTo(point.Pose) < psf.Fwhm / 2));
            points.AddRange(own.Points.Except(twins));
            onBorders.AddRange(border.Except(twins));
        }

        int others = found.Sum(block => block.Others);
        return points.Count > others || points.Exists(point => point.Significance > Secure * Math.Pow(others + 1.0, Doubting))
            ? new PointMap(points, found.SelectMany(block => block.Footings).ToLookup(footing => footing.Band))
            : PointMap.Empty;
    }

    /// <summary>Blocks that overlap by all that a source's fit and its neighbours' need.</summary>
    public static Tile[] Blocks(Shape plane, double fwhm)
    {
        int side = (int)Math.Max(512, 60 * fwhm), overlap = (int)(8 * fwhm) + 8;
        return [.. from y in Divide(plane.Height) from x in Divide(plane.Width) select new Tile(x, y, Stretch.Of(0, 1))];

        IEnumerable<Stretch> Divide(int length)
        {
            int count = (length + side - 1) / side;
            return Enumerable.Range(0, count).Select(i => Stretch.Around(i * length / count, (i + 1) * length / count, overlap, length));
        }
    }

    /// <summary>Whether a source lies in a tile's core, widened by a margin. One past the plane's edge counts as on it.</summary>
    public static bool Owns(Tile tile, Shape plane, Source source, double margin = 0)
    {
        return Within(tile.X, Math.Clamp(source.Pose[Pose.X], 0, plane.Width - 1))
            && Within(tile.Y, Math.Clamp(source.Pose[Pose.Y], 0, plane.Height - 1));

        bool Within(Stretch part, double at) => at >= part.From - 0.5 - margin && at < part.To - 0.5 + margin;
    }

    /// <summary>Negative past the edge.</summary>
    public static double DistanceToEdge(Shape plane, in Pose pose) =>
        Math.Min(Math.Min(pose[Pose.X], plane.Width - 1 - pose[Pose.X]), Math.Min(pose[Pose.Y], plane.Height - 1 - pose[Pose.Y]));

    /// <summary>The score that so many peaks of noise pass in this area, by the Euler characteristic of a smooth Gaussian field.</summary>
    public static double Threshold(double area, double fwhm, double falsePeaks)
    {
        double peaks = 4 * Math.Log(2) / Math.Pow(Math.Tau, 1.5) * area / (fwhm * fwhm), score = 4;
        for (int round = 0; round < 5; round++)
            score = Math.Sqrt(2 * Math.Log(Math.Max(peaks * score / falsePeaks, 1e3)));
        return score;
    }

    private static Findings Search(Patch patch, CancellationToken cancellation)
    {
        var finder = new SourceFinder(patch, cancellation);
        finder.Search(Least);
        if (finder.Sources.Count == 0)
            return new Findings([], 0, []);
        var vetting = new PointVetting(finder, source => !source.IsExtended);
        double threshold = Least(finder.Sources.Count(source => !source.IsExtended));
        Source[] own = [.. finder.Sources.Where(source => Owns(patch.Tile, patch.Psf.Field.Plane, source, patch.Psf.Fwhm / 4))];
        List<Source> points = vetting.WithoutGhosts([.. own.Where(source => !source.IsExtended && vetting.Passes(source, threshold))]);
        points.ForEach(vetting.Describe);
        IEnumerable<Footing?> footings = from source in own
                                         where !finder.IsDiffuse(source)
                                         from band in Enumerable.Range(0, patch.Bands.Length)
                                         select Footing.Of(patch, source, points.Contains(source), band, finder.Excess);
        return new Findings(points, own.Length - points.Count, [.. footings.OfType<Footing>()]);

        double Least(int found) => Threshold(
            patch.Shape.Length, patch.Psf.Fwhm, FalseAlarms * patch.Shape.Length / patch.Psf.Field.Plane.Length + FalseShare * found);
    }

    private sealed record Findings(List<Source> Points, int Others, List<Footing> Footings);
}
