using Faint.Imaging.Cameras;
using Faint.Imaging.Neighbours;

namespace Faint.Imaging.Rendering;

/// <summary>The error map of a denoised frame. A plane draws on its neighbours, so the repeats wait until every plane has its result.</summary>
internal sealed class DenoisingErrors(Exposure exposure, TileLoop tiles, FilterContext context)
{
    private readonly ErrorMap map = new(exposure, context);
    private readonly SideFrame results = new(exposure.Frame.Info);
    private readonly HashSet<int> waiting = [.. Enumerable.Range(0, exposure.Frame.Info.Planes)];

    /// <summary>Keeps a tile's result, in counts.</summary>
    public void Keep(Observation seen, Tile tile, float[] means) => results.Paste(seen, tile, means);

    /// <summary>Notes that a plane is done, and says whether it was the last.</summary>
    public bool Completes(int plane) => waiting.Remove(plane) && waiting.Count == 0;

    /// <summary>Makes the map. Each repeat starts a denoiser that makes this change to every plane that it observes.</summary>
    public void Measure(Func<Action<Observation>, StackDenoiser> start)
    {
        for (tiles.Pass = 1; tiles.Pass <= ErrorMap.Repeats; tiles.Pass++)
        {
            StackDenoiser stack = start(Redraw);
            for (int plane = 0; plane < exposure.Frame.Info.Planes; plane++)
                Repeat(stack, plane);
        }
    }

    private void Redraw(Observation seen)
    {
        Tile whole = Tile.At(0, 0, seen.Shape);
        float[] means = results.Frame.ReadPlane(seen.Group.Planes[0]);
        ErrorMap.Redraw(seen, whole, seen.Counts, means, seen.Weights(whole), tiles.Pass).CopyTo(seen.Counts, 0);
    }

    // The squares wait in the map's own file.
    private void Repeat(StackDenoiser stack, int plane)
    {
        Observation seen = stack.Seen(plane);
        Func<Tile, float[]> meansOf = stack.Means(seen);
        float[] result = seen.MarkMissing(results.Frame.ReadPlane(plane)), earlier = map.Store.Frame.ReadPlane(plane);
        tiles.Run(seen.Group, (tile, progress) =>
        {
            float[] own = tile.Cut(result, seen.Shape), squares = tile.Cut(earlier, seen.Shape);
            ErrorMap.Add(squares, own, meansOf(tile));
            if (tiles.Pass < ErrorMap.Repeats)
                map.Store.Paste(seen, tile, squares);
            else
                map.Paste(seen, tile, ErrorMap.Variance(tile.Shape, own, squares, 0));
            progress(1);
        });
    }
}
