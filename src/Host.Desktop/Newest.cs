using System.Runtime.ExceptionServices;
using Avalonia.Threading;

namespace Faint.Desktop;

/// <summary>Does one piece of work at a time, and of those that wait only the newest, so that dragging a slider does not pile them up.</summary>
internal sealed class Newest
{
    private int asked;

    /// <summary>Ends when the work that was last asked for has.</summary>
    public Task Done { get; private set; } = Task.CompletedTask;

    public void Run(Func<Task> work) => Done = Run(work, ++asked, Done);

    private async Task Run(Func<Task> work, int number, Task earlier)
    {
        // The work may ask for more, which must then wait for it.
        await Task.Yield();
        await earlier;
        try
        {
            if (number == asked)
                await work();
        }
        catch (ObjectDisposedException)
        {
            // Its image was closed meanwhile.
        }
        catch (Exception fault)
        {
            // The window shows it, and later work goes on.
            Dispatcher.UIThread.Post(() => ExceptionDispatchInfo.Throw(fault));
        }
    }
}
