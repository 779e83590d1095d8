namespace Faint.Formats;

/// <summary>Which of a format's buffers count against --memory, and the freeing of those that do.</summary>
internal static class Buffers
{
    /// <summary>The host's allowance for the program covers a buffer of this size.</summary>
    public const int SmallBytes = 4 << 20;

    public static MemoryCost Held(double bytes) => new(bytes > SmallBytes ? bytes : 0, 0);

    /// <summary>Gives dead arrays back to the system before or after one of this size is used. The collector would let them pile up.</summary>
    public static void Reclaim(double bytes)
    {
        if (bytes > SmallBytes)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }
}
