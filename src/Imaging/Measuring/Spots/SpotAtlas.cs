using Faint.Bregman.Operators;

namespace Faint.Imaging.Measuring;

/// <summary>The spots of a frame's volumes.</summary>
internal sealed class SpotAtlas(Measurer measurer, Observer observer, IReadOnlyList<Kernel> kernels, TileLoop tiles, CancellationToken cancellation)
{
    private readonly Dictionary<Kernel, SpotSearch?> searches =
        kernels.Distinct().ToDictionary(kernel => kernel, kernel => SpotSearch.Suits(kernel) ? new SpotSearch(kernel) : null);

    // By the number of their group.
    private readonly Dictionary<int, List<Spot>> sampled = [];

    /// <summary>Whether any channel of the middle time point has spots.</summary>
    public bool Sample()
    {
        FrameInfo info = observer.Frame.Info;
        return Enumerable.Range(info.Frames / 2 * info.Channels * info.Slices, info.Channels).Select(observer.Groups.Holding)
            .Any(group => (sampled[group.Number] = Search(measurer.Measure(group).Seen)).Count > 0);
    }

    public List<Spot> Of(Observation seen) => sampled.GetValueOrDefault(seen.Group.Number) ?? Search(seen);

    private List<Spot> Search(Observation seen)
    {
        List<Spot> spots = [];
        foreach (Tile tile in tiles.Tiles)
        {
            tiles.Reclaim(seen.Shape);
            spots.AddRange(searches[kernels[seen.Group.Planes[0] % kernels.Count]]?.Find(seen, tile, cancellation) ?? []);
        }

        return spots;
    }
}
