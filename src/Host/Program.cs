using System.Runtime.InteropServices;
using Faint.Host.Batches;
using Faint.Host.CommandLine;
using Faint.Host.Files;
using Faint.Host.Running;

// The console takes a tenth of the start to set itself up, which it can do while the plugins are found.
new Thread(() => Console.Out.Flush()).Start();
using var interrupt = new CancellationTokenSource();
var terminal = new Terminal(() => Console.Out, () => Console.Error, interactive: () => !Console.IsErrorRedirected);

// The window holds its documents beside a run, so its size says nothing of the run's garbage.
GarbageWatch.IsAllowed = args is not ["open", ..];

// Listing the plugins has nothing to tidy up, and starts sooner without these.
using var onInterrupt = args is ["list"] ? null : PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var onTerminate = args is ["list"] ? null : PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
return Cli.Run(args, terminal, null, interrupt.Token);

// A run gets a moment to tidy up, and a filter that is still busy then is ended. A command may need longer, as training does to
// write its checkpoint, so only a second signal ends that.
void Stop(PosixSignalContext signal)
{
    signal.Cancel = !interrupt.IsCancellationRequested;
    interrupt.Cancel();
    new Thread(() =>
    {
        Thread.Sleep(500);
        if (!Batch.IsRunning)
            return;
        OutputFile.Abandon();
        Environment.Exit(Failure.Show(new OperationCanceledException(), terminal));
    })
    { IsBackground = true }.Start();
}
