using Avalonia;
using Avalonia.Controls;
using Avalonia.Headless;
using Avalonia.Input;
using Avalonia.LogicalTree;
using Avalonia.Threading;
using Faint.Desktop;
using Faint.Desktop.Panels;
using Faint.Desktop.Viewing;
using Faint.Host.Files;
using Faint.Host.Plugins;
using Faint.Host.Running;

namespace Faint.Tests.Support;

/// <summary>The real window on a screen in memory, driven by the pointer and the keys. Only the file pickers are stood in for.</summary>
internal sealed class Screen
{
    private static readonly HeadlessUnitTestSession Thread = HeadlessUnitTestSession.StartNew(typeof(Screen), AvaloniaTestIsolationLevel.PerAssembly);
    private static readonly SemaphoreSlim Turn = new(1);

    private Screen(MainWindow window) => (Window, window.Files.Prompts) = (window, new Pickers(window, Picks));

    public MainWindow Window { get; }

    /// <summary>What the next file pickers will answer.</summary>
    public Queue<string> Picks { get; } = [];

    public static AppBuilder BuildAvaloniaApp() =>
        AppBuilder.Configure<App>().UseSkia().UseHarfBuzz().WithInterFont()
            .UseHeadless(new AvaloniaHeadlessPlatformOptions { UseHeadlessDrawing = false });

    public static async Task Use(string[] pluginFolders, Func<Screen, Task> user)
    {
        await Turn.WaitAsync();
        try
        {
            await Thread.Dispatch(
                async () =>
                {
                    var plugins = new Catalogue(PluginFolders.Find(pluginFolders, _ => { }), _ => { });
                    var session = new Session(new Terminal(TextWriter.Null, TextWriter.Null, interactive: false), new FrameFiles(plugins), default);
                    var screen = new Screen(new MainWindow(session, pluginFolders, new Settings()));
                    screen.Window.Show();
                    await user(screen);
                    screen.Window.Bench.Documents.ToList().ForEach(screen.Window.Bench.Close);
                    screen.Window.Close();
                    return true;
                },
                CancellationToken.None).ContinueWith(done => done.GetAwaiter().GetResult(), TaskScheduler.Default);
        }
        finally
        {
            Turn.Release();
        }
    }

    public static async Task Until(Func<bool> condition)
    {
        for (var clock = System.Diagnostics.Stopwatch.StartNew(); !condition(); await Task.Delay(2))
        {
            if (clock.Elapsed > TimeSpan.FromMinutes(2))
                throw new TimeoutException("The window did not get there.");
        }
    }

    public T Find<T>(string name, Window? within = null)
        where T : Control => (within ?? Window).GetLogicalDescendants().OfType<T>().First(control => control.Name == name);

    public async Task Open(string path)
    {
        Picks.Enqueue(path);
        Press(PhysicalKey.O, RawInputModifiers.Control);
        await Until(() => Window.Bench.Document?.Path == path);
        await Settle();
    }

    /// <summary>Waits until no work is left, and all that it gave is on show.</summary>
    public async Task Settle()
    {
        Dispatcher.UIThread.RunJobs();
        await Until(() => Window.Bench.Doing is null);
        await Until(() => Window.Desk.Joining.IsCompleted && Window.Desk.Displays.All(display => display.Loading.IsCompleted));
        await Find<MeasurePanel>("measures").Measuring;
        Dispatcher.UIThread.RunJobs();
    }

    /// <summary>Opens a filter's dialog, fills it in, and runs it.</summary>
    public async Task Apply(string filter, params (string Name, string Text)[] values)
    {
        Menu(filter);
        Click("preview");
        Array.ForEach(values, value => Type(value.Name, value.Text));
        Click("run");
        await Settle();
    }

    public string Text(string name) => Find<TextBlock>(name).Text ?? Find<TextBlock>(name).Inlines?.Text ?? "";

    /// <summary>The red, green and blue that the window has at a point.</summary>
    public (int Red, int Green, int Blue) Colour(Point at)
    {
        using var picture = Window.CaptureRenderedFrame()!;
        using var frame = picture.Lock();
        int place = (int)at.Y * frame.RowBytes + 4 * (int)at.X, red = frame.Format == Avalonia.Platform.PixelFormat.Rgba8888 ? 0 : 2;
        return (Byte(red), Byte(1), Byte(2 - red));

        int Byte(int offset) => System.Runtime.InteropServices.Marshal.ReadByte(frame.Address, place + offset);
    }

    public void Menu(string header) => Window.GetLogicalDescendants().OfType<MenuItem>()
        .First(item => (item.Header as string)?.Replace("_", "", StringComparison.Ordinal) == header)
        .RaiseEvent(new Avalonia.Interactivity.RoutedEventArgs(MenuItem.ClickEvent));

    public void Press(PhysicalKey key, RawInputModifiers modifiers = default)
    {
        Window.KeyPressQwerty(key, modifiers);
        Window.KeyReleaseQwerty(key, modifiers);
    }

    public void Type(string name, string text)
    {
        Dispatcher.UIThread.RunJobs();
        TextBox box = Find<TextBox>(name);
        box.Focus();
        box.SelectAll();
        Window.KeyTextInput(text);
    }

    public void Click(string name, Window? within = null)
    {
        Dispatcher.UIThread.RunJobs();
        Control control = Find<Control>(name, within ??= Window);
        control.BringIntoView();
        within.UpdateLayout();
        Point at = control.TranslatePoint(new Point(10, control.Bounds.Height / 2), within)!.Value;
        within.MouseDown(at, MouseButton.Left);
        within.MouseUp(at, MouseButton.Left);
    }

    /// <summary>Where a point of the picture is in the window.</summary>
    public Point At(double x, double y, Display? display = null)
    {
        Window.UpdateLayout();
        Viewer viewer = (display ?? Window.Display).Viewer;
        return viewer.TranslatePoint(viewer.ToScreen(new Point(x, y)), Window)!.Value;
    }

    public void Drag(Point from, Point to)
    {
        Window.CaptureRenderedFrame()!.Dispose();
        Window.MouseDown(from, MouseButton.Left);
        Window.MouseMove(to);
        Window.MouseUp(to, MouseButton.Left);
    }

    private sealed class Pickers(Window owner, Queue<string> picks) : Prompts(owner)
    {
        public override Task<string?> FileToOpen(string title, IEnumerable<string>? extensions = null) => Folder(title);

        public override Task<string?> FileToSave(string title, string suggested) => Folder(title);

        public override Task<string?> Folder(string title) => Task.FromResult(picks.TryDequeue(out string? path) ? path : null);
    }
}
