using System.Runtime.CompilerServices;
using Faint.Bregman.Torch;
using TorchSharp;

namespace Faint.Tests.Training;

// Finalizers and libtorch's settings belong to the whole process.
[TestClass]
[DoNotParallelize]
public sealed class LibTorchTests
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    [TestInitialize]
    public void Load() => LibTorch.Load(Places.LibTorch());

    [TestMethod]
    public void Tf32IsOff()
    {
        Assert.IsFalse(torch.backends.cudnn.allow_tf32);
        Assert.IsFalse(torch.backends.cuda.matmul.allow_tf32);
    }

    [TestMethod]
    public async Task ATensorThatCannotBeAllocatedIsAnErrorEachTime()
    {
        using var stop = new CancellationTokenSource(Patience);
        for (int i = 0; i < 2; i++)
        {
            Task work = Task.Run(() => LibTorch.Run(() => torch.zeros(1L << 58)), stop.Token);
            await Assert.ThrowsExactlyAsync<InsufficientMemoryException>(() => work.WaitAsync(stop.Token));
        }
    }

    [TestMethod]
    public void NothingIsFinalizedWhileLibtorchIsAtWork()
    {
        using var finalized = new ManualResetEventSlim();
        using (Finalizers.Hold())
        {
            Abandon(finalized);
            GC.Collect();

            // It is busy, and so not stalled, for longer than a stall takes.
            for (long end = Environment.TickCount64 + 1500; Environment.TickCount64 < end;)
                Assert.IsFalse(finalized.IsSet);
        }

        Assert.IsTrue(finalized.Wait(Patience, CancellationToken.None));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Abandon(ManualResetEventSlim finalized) => GC.KeepAlive(new Witness(finalized));

    private sealed class Witness(ManualResetEventSlim finalized)
    {
        ~Witness() => finalized.Set();
    }
}
