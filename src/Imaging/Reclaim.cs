namespace Faint.Imaging;

internal static class Reclaim
{
    /// <summary>Left to itself, the collector would let large arrays lie until the next ones had doubled them.</summary>
    public static void After(Shape work, RunContext context)
    {
        if (work.Length > context.Memory / 1000)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }
}
