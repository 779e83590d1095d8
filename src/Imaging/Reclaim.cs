namespace Faint.Imaging;

internal static class Reclaim
{
    /// <summary>Left to itself, the collector would let a large tile's arrays lie until the next one had doubled them.</summary>
    public static void After(Shape tile)
    {
        if (tile.Length > 200_000)
            GC.Collect();
    }
}
