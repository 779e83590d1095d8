using System.Diagnostics;

namespace Faint.Host.Running;

/// <summary>
/// Collects garbage whenever the process nears --memory. That covers what a filter leaves behind within one plane, as the search for
/// stars does. It acts on the whole process, so only the program itself turns it on.
/// </summary>
internal static class GarbageWatch
{
    // The margin is what may be allocated between two looks.
    private const long Margin = 40 << 20, LeastGarbage = 8 << 20;

    // Where live arrays fill the limit, collections free nothing. They then take at most a fifth of the time.
    private const int RestPerPause = 4;

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(4);
    private static long limit;

    public static bool IsAllowed { get; set; }

    /// <summary>Starts to watch, or changes the limit.</summary>
    public static void KeepWithin(long bytes)
    {
        if (IsAllowed && Interlocked.Exchange(ref limit, bytes) == 0)
            new Thread(Watch) { IsBackground = true }.Start();
    }

    private static void Watch()
    {
        for (long live = 0; ; Thread.Sleep(Interval))
        {
            long heap = GC.GetTotalMemory(forceFullCollection: false);
            live = Math.Min(live, heap);
            if (heap - live < LeastGarbage || Room() > Margin)
                continue;
            long start = Stopwatch.GetTimestamp();
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            live = GC.GetTotalMemory(forceFullCollection: false);
            if (Room() <= Margin)
                Rest(RestPerPause * Stopwatch.GetElapsedTime(start));
        }
    }

    // A rest ends early once new garbage has taken half of the room that the collection left.
    private static void Rest(TimeSpan length)
    {
        long start = Stopwatch.GetTimestamp(), room = Room();
        while (Stopwatch.GetElapsedTime(start) < length && (room < LeastGarbage || Room() > room / 2))
            Thread.Sleep(Interval);
    }

    private static long Room() => Volatile.Read(ref limit) - Environment.WorkingSet;
}
