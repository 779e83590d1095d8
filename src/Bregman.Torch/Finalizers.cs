using System.Runtime.CompilerServices;

namespace Faint.Bregman.Torch;

/// <summary>
/// TorchSharp hands a scalar to libtorch without keeping it alive, so a collection that another thread starts can free it in the middle
/// of the call. That happens inside the library, out of our reach. So the thread that runs finalizers waits while libtorch is at work.
/// </summary>
/// <remarks>
/// When a tensor cannot be allocated, TorchSharp collects and then waits for that very thread. So the thread steps aside once there has
/// been a full collection and every holder has stood waiting for a second. A holder that waits is not in a call to libtorch.
/// </remarks>
internal sealed class Finalizers : IDisposable
{
    private const int PollMilliseconds = 50, PollsInAStall = 20;

    private static readonly object Gate = new();
    private static readonly List<Finalizers> Holds = [];

    // Stands for the wait that the finalizers' thread is in, if any.
    private static object? blockage;
    private static bool blockerIsOnItsWay;

    private readonly Thread holder = Thread.CurrentThread;
    private readonly int fullCollections = GC.CollectionCount(GC.MaxGeneration);

    private Finalizers()
    {
    }

    private static bool LooksStalled => Holds.TrueForAll(hold => hold.holder.ThreadState.HasFlag(ThreadState.WaitSleepJoin))
        && Holds.Exists(hold => hold.fullCollections < GC.CollectionCount(GC.MaxGeneration));

    public static Finalizers Hold()
    {
        var hold = new Finalizers();
        lock (Gate)
        {
            Holds.Add(hold);
            Block();
        }

        return hold;
    }

    public void Dispose()
    {
        lock (Gate)
        {
            Holds.Remove(this);
            if (Holds.Count > 0)
                return;
            blockage = null;
            Monitor.PulseAll(Gate);
        }
    }

    // Call it under the gate.
    private static void Block()
    {
        while (blockage is null && Holds.Count > 0)
        {
            if (!blockerIsOnItsWay)
            {
                blockerIsOnItsWay = true;
                Abandon();
                GC.Collect(0);
            }

            if (!Monitor.Wait(Gate, 100))
                GC.Collect();
        }
    }

    // The second try at the tensor may succeed, and then the work goes on.
    private static void BlockAgain()
    {
        GC.WaitForPendingFinalizers();
        lock (Gate)
            Block();
    }

    private static void WaitForHolders()
    {
        lock (Gate)
        {
            blockerIsOnItsWay = false;
            object? own = Holds.Count > 0 ? new object() : null;
            blockage = own;
            Monitor.PulseAll(Gate);
            for (int stalled = 0; own is not null && blockage == own; stalled = LooksStalled ? stalled + 1 : 0)
            {
                if (stalled == PollsInAStall)
                {
                    blockage = null;
                    new Thread(BlockAgain) { IsBackground = true }.Start();
                    return;
                }

                Monitor.Wait(Gate, PollMilliseconds);
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Abandon() => GC.KeepAlive(new Blocker());

    private sealed class Blocker
    {
        ~Blocker() => WaitForHolders();
    }
}
