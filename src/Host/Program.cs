using System.Runtime.InteropServices;
using Faint.Host.CommandLine;
using Faint.Host.Running;

using var interrupt = new CancellationTokenSource();
using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
return Cli.Run(args, new Terminal(Console.Out, Console.Error, interactive: !Console.IsErrorRedirected), null, interrupt.Token);

// The first signal lets the run tidy up. A second one ends a plugin that does not listen.
void Stop(PosixSignalContext signal)
{
    signal.Cancel = !interrupt.IsCancellationRequested;
    interrupt.Cancel();
}
