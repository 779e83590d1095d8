namespace Faint.Imaging.Tiles;

/// <summary>Takes each group of planes through the tiles, and reports the progress.</summary>
internal sealed class TileLoop(PlaneGroups groups, Tiling tiling, FilterContext context)
{
    private readonly List<Tile> tiles = tiling.Plan(context);

    public int Count => tiles.Count;

    public IReadOnlyList<Tile> Tiles => tiles;

    /// <summary>The bytes that other work may take while no tile is being worked on.</summary>
    public double Room => context.Memory - tiling.Held;

    /// <summary>How often the whole frame is gone through.</summary>
    public int Passes { get; set; } = 1;

    /// <summary>Which of those is under way, from 0.</summary>
    public int Pass { get; set; }

    /// <summary>The work is given a tile, and something to tell of the share of it that is done.</summary>
    public void Run(PlaneGroup group, Action<Tile, Action<double>> work)
    {
        Reclaim(groups.Shape);
        foreach (var (number, tile) in tiles.Index())
        {
            work(tile, done => context.Progress(Math.Min((Pass + groups.Done(group, (number + done) / tiles.Count)) / Passes, 1)));
            Reclaim(tile.Shape);
        }
    }

    /// <summary>
    /// Left to itself, the collector would let large arrays lie until the next ones had doubled them. Small tiles need it too, since
    /// the engine leaves its buffers behind at each change of shape.
    /// </summary>
    public void Reclaim(Shape work)
    {
        if (tiles.Count > 1 || work.Length > context.Memory / 1000)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }
}
