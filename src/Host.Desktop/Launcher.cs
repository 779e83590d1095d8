using System.Runtime.ExceptionServices;
using System.Runtime.Versioning;
using Avalonia.Themes.Fluent;
using Avalonia.Threading;
using Faint.Host.Running;

namespace Faint.Desktop;

internal sealed class App : Application
{
    public override void Initialize()
    {
        Styles.Add(new FluentTheme { DensityStyle = DensityStyle.Compact });

        // A placeholder here is a parameter's default, and must be easy to read.
        Resources["TextControlPlaceholderOpacity"] = 1.0;
    }
}

internal sealed class Launcher : IWindow
{
    public void Show(Session session, IReadOnlyList<string> pluginFolders, IReadOnlyList<string> files)
    {
        if (OperatingSystem.IsWindows())
            InSingleThreadedApartment(() => Run(session, pluginFolders, files));
        else
            Run(session, pluginFolders, files);
    }

    // The clipboard and dropped files go through OLE, which needs such a thread. On macOS a window must stay on the main thread.
    [SupportedOSPlatform("windows")]
    private static void InSingleThreadedApartment(Action work)
    {
        ExceptionDispatchInfo? failure = null;
        var thread = new Thread(() =>
        {
            try
            {
                work();
            }
            catch (Exception fault)
            {
                failure = ExceptionDispatchInfo.Capture(fault);
            }
        });
        thread.SetApartmentState(ApartmentState.STA);
        thread.Start();
        thread.Join();
        failure?.Throw();
    }

    private static void Run(Session session, IReadOnlyList<string> pluginFolders, IReadOnlyList<string> files)
    {
        try
        {
            AppBuilder.Configure<App>().UsePlatformDetect().WithInterFont().SetupWithoutStarting();
        }
        catch (Exception fault)
        {
            throw new BadInputException(
                $"the window cannot start ({fault.GetBaseException().Message.Split('\n')[0].TrimEnd('.')}); "
                + "check DISPLAY, and on Linux that libX11, libICE, libSM and fontconfig are installed",
                fault);
        }

        using var closed = CancellationTokenSource.CreateLinkedTokenSource(session.Cancellation);
        var window = new MainWindow(session, pluginFolders, Settings.Load());
        window.Closed += (_, _) => closed.Cancel();
        Dispatcher.UIThread.UnhandledException += (_, fault) =>
        {
            window.Bench.Tell(Failure.Describe(fault.Exception).Message, isError: true);
            fault.Handled = true;
        };
        window.Show();
        Dispatcher.UIThread.Post(() => _ = window.Files.OpenAll(files, session.Axes));
        Dispatcher.UIThread.MainLoop(closed.Token);
        session.Cancellation.ThrowIfCancellationRequested();
    }
}
