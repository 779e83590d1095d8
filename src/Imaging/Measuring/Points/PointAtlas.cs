using Faint.Imaging.Measuring.Stars;
using Faint.Imaging.Psfs;

namespace Faint.Imaging.Measuring.Points;

/// <summary>A plane's points, and their PSF.</summary>
/// <param name="Map">Shared by all the bands that see them.</param>
/// <param name="Psf">Theirs.</param>
/// <param name="Band">Which of those bands the plane is.</param>
internal sealed record PlanePoints(PointMap Map, FieldPsf Psf, int Band)
{
    public List<Source> Sources => Map.Points;

    /// <summary>Where a tile's first pixel lies, in the coordinates of poses.</summary>
    public (double X, double Y) OriginOf(Tile tile) => (tile.X.Start + Psf.Origin(Band).X, tile.Y.Start + Psf.Origin(Band).Y);

    /// <summary>A point's flux in this band, as the search found it, but never so near zero that a solve could not raise it.</summary>
    public double FluxOf(Source point) => Math.Max(point.Flux[Band], 0.1 * point.FluxError[Band]);
}

/// <summary>The points of a frame's planes. Bands that see the same stars are searched together, once.</summary>
internal sealed class PointAtlas(Measurer measurer, Observer observer, FramePsf psf, TileLoop tiles, FilterContext context)
{
    private const int Samples = 3;
    private readonly Workers workers = new(context.Threads, context.Cancellation);
    private readonly int bands = observer.Exposure!.Bands;

    // By the first channel of their bands. A PSF that was given is checked against the first planes that are searched.
    private readonly Dictionary<int, FieldPsf> fields = [];

    // By their first plane: the sets that were sampled, and the latest.
    private readonly Dictionary<int, PointMap> sampled = [];
    private (int First, PointMap Map) latest = (-1, PointMap.Empty);

    /// <summary>Whether any of a few planes, spread over the frame, has points.</summary>
    public bool Sample()
    {
        FrameInfo info = observer.Frame.Info;
        int times = info.Planes / info.Channels;
        IEnumerable<int> firsts = from time in Enumerable.Range(0, Samples).Select(i => (int)((i + 0.5) * times / Samples)).Distinct()
                                  from set in Enumerable.Range(0, info.Channels / bands)
                                  select time * info.Channels + set * bands;
        return firsts.Any(first => (sampled[first] = Search(first, null)).Points.Count > 0);
    }

    public PlanePoints Of(Measurement measured)
    {
        int plane = measured.Seen.Group.Planes[0], first = plane / bands * bands;
        if (latest.First != first)
            latest = (first, sampled.GetValueOrDefault(first) ?? Search(first, measured.Seen));
        int channel = first % observer.Frame.Info.Channels;
        return new PlanePoints(latest.Map, fields.GetValueOrDefault(channel) ?? psf.Field(channel), plane - first);
    }

    private PointMap Search(int first, Observation? known)
    {
        int channel = first % observer.Frame.Info.Channels;
        FieldPsf field = psf.Field(channel);
        if (field.Fwhm * field.Pitch is < PointSearch.NarrowestPsf or > PointSearch.WidestPsf)
            return PointMap.Empty;
        Observation[] seen = [.. Enumerable.Range(first, bands)
            .Select(plane => known?.Group.Planes[0] == plane ? known : measurer.Measure(observer.Groups.Holding(plane)).Seen)];
        tiles.Reclaim(observer.Groups.Shape);
        Workers fitting = PointSearch.Within(tiles.Room, workers, seen[0].Shape with { Channels = bands }, field.Fwhm);
        if (!fields.ContainsKey(channel))
            fields[channel] = psf.Measured.Count > 0 ? field : PsfCheck.ForPoints(seen, field, fitting, context);
        return PointSearch.Find(seen, fields[channel], fitting);
    }
}
