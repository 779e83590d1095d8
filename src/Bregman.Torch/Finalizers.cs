using System.Runtime.CompilerServices;

namespace Faint.Bregman.Torch;

/// <summary>
/// TorchSharp hands a scalar to libtorch without keeping it alive, so a collection that another thread starts can free it in the middle
/// of the call. That happens inside the library, out of our reach. So the thread that runs finalizers waits while libtorch is at work.
/// </summary>
internal sealed class Finalizers : IDisposable
{
    private static readonly Lock Gate = new();
    private static readonly SemaphoreSlim Waiting = new(0), Released = new(0);
    private static int holders;

    private Finalizers()
    {
    }

    public static Finalizers Hold()
    {
        lock (Gate)
        {
            if (holders++ == 0)
            {
                Abandon();
                GC.Collect(0);
                while (!Waiting.Wait(100))
                    GC.Collect();
            }
        }

        return new Finalizers();
    }

    public void Dispose()
    {
        lock (Gate)
        {
            if (--holders == 0)
                Released.Release();
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Abandon() => GC.KeepAlive(new Blocker());

    private sealed class Blocker
    {
        ~Blocker()
        {
            Waiting.Release();
            Released.Wait();
        }
    }
}
