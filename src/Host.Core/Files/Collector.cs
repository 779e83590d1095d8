namespace Faint.Host.Files;

/// <summary>
/// Frees dead planes before the next one is made. The runtime would let them pile up to several times what is in use, whatever the
/// filter. A hard limit on the heap would stop that too, but by failing in the middle of a run.
/// </summary>
internal sealed class Collector
{
    private const long LeastGarbage = 4 << 20;

    // A job whose heap and next planes are within this part of the limit loses no time to collections.
    private const int SafePart = 8, PlanesAhead = 16;

    // The runtime's count of allocated bytes at the last collection, less the planes that have been handed on since.
    private long allocated;

    /// <summary>The latest run's --memory. Nothing is collected until there is one.</summary>
    public long Limit { get; set; } = long.MaxValue;

    /// <summary>The same frame, with a collection before each plane where that matters.</summary>
    public Frame Guard(Frame frame) => Frame.Lazy(frame.Info, index =>
    {
        long bytes = (long)frame.Info.Width * frame.Info.Height * sizeof(float);
        MakeRoom(bytes);
        float[] plane = frame.ReadPlane(index);

        // A plane that was made earlier will die too, with nothing allocated to show for it.
        Interlocked.Add(ref allocated, -bytes);
        return plane;
    }).WithIntegers(frame.ReadIntegers).WithRows(frame.HasRows ? frame.ReadRows : null);

    /// <summary>For work that is about to allocate so many bytes.</summary>
    public void MakeRoom(double bytes)
    {
        if (GC.GetTotalAllocatedBytes() - Volatile.Read(ref allocated) < LeastGarbage)
            return;
        long heap = Math.Max(GC.GetTotalMemory(forceFullCollection: false), GC.GetGCMemoryInfo().TotalCommittedBytes);
        if (heap + PlanesAhead * bytes < Limit / SafePart)
            return;
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        Volatile.Write(ref allocated, GC.GetTotalAllocatedBytes());
    }
}
