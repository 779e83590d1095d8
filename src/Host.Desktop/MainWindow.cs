using Avalonia.Input;
using Avalonia.Platform.Storage;
using Faint.Desktop.Panels;
using Faint.Desktop.Viewing;
using Faint.Desktop.Work;
using Faint.Host.Files;
using Faint.Host.Parameters;
using Faint.Host.Plugins;
using Faint.Host.Running;

namespace Faint.Desktop;

/// <summary>Lays the parts out and joins them. It knows no filter: menus and dialogs come from what the plugins declare.</summary>
internal sealed class MainWindow : Window
{
    private readonly Dictionary<string, IReadOnlyDictionary<string, Given>> typed = [];
    private readonly Border dialog = new() { Width = 350, Background = Ui.Panel, IsVisible = false };
    private readonly SidePanel side;
    private readonly ToolBar tools;
    private readonly Menus menus;
    private bool mayClose, isClosed;

    public MainWindow(Session session, IReadOnlyList<string> pluginFolders, Settings settings)
    {
        Bench = new Workbench(session with { Terminal = new Terminal(session.Terminal.Results, TextWriter.Null, interactive: false) });
        (Display, Files) = (new Display(Bench, new Viewer()), new FileActions(Bench, settings, new Prompts(this)));
        (side, tools, menus) =
            (new SidePanel(Bench, Display) { Width = 300, Background = Ui.Panel }, new ToolBar(Bench, Display, Choose), new Menus(this, settings));
        (Title, Width, Height, MinWidth, MinHeight, FontSize) = ("faint", 1320, 840, 900, 520, 13);
        Content = new DockPanel
        {
            Children =
            {
                menus.Bar.Docked(Dock.Top), tools.Docked(Dock.Top), new StatusBar(Bench, Display).Docked(Dock.Bottom), side.Docked(Dock.Left),
                dialog.Docked(Dock.Right), new AxisSliders(Display).Docked(Dock.Bottom), Display.Viewer,
            },
        };
        Bench.Changed += () => Title = Bench.Document is { } open ? $"{Path.GetFileName(open.Path)}{(open.IsUnsaved ? " *" : "")} – faint" : "faint";
        DragDrop.SetAllowDrop(this, true);
        AddHandler(DragDrop.DropEvent, (_, drop) =>
        {
            if (drop.DataTransfer.TryGetFiles()?.FirstOrDefault()?.TryGetLocalPath() is string path)
                _ = Files.Open(path);
        });
        ListFilters();
        _ = WatchPlugins(new PluginWatch(session.Plugins, pluginFolders));
    }

    public Workbench Bench { get; }

    public Display Display { get; }

    public FileActions Files { get; }

    public FilterPanel? Dialog => dialog.Child as FilterPanel;

    public void Choose(Contribution filter)
    {
        if (Bench.Document is null)
        {
            Bench.Tell("There is no frame to filter; open one first", isError: true);
            return;
        }

        Dialog?.Close();
        if (Display.Compares)
            Display.Compare(false);
        var panel = new FilterPanel(filter, typed.GetValueOrDefault(filter.Name), Bench, Display, () => Files.Prompts);
        panel.Closed += values =>
        {
            typed[filter.Name] = values;
            if (Dialog == panel)
                (dialog.Child, dialog.IsVisible) = (null, false);
            Display.Viewer.Focus();
        };
        (dialog.Child, dialog.IsVisible) = (panel, true);
    }

    public void Find() => tools.Search.Focus();

    public void Repeat()
    {
        if (Bench.Document?.States[^1].Step?.Filter is string name)
            Choose(Bench.Session.Plugins.Filter(name));
    }

    public void ShowHeader() => side.SelectedIndex = 1 - side.SelectedIndex;

    public void Escape()
    {
        if (Bench.Doing is null)
            Dialog?.Close();
        Bench.Cancel();
    }

    protected override void OnClosing(WindowClosingEventArgs e)
    {
        base.OnClosing(e);
        e.Cancel = !mayClose && Bench.Document?.IsUnsaved == true;
        if (e.Cancel)
            _ = AskAndClose();
    }

    protected override void OnClosed(EventArgs e)
    {
        isClosed = true;
        Dialog?.Close();
        Bench.Cancel();
        Bench.Document?.Dispose();
        Display.Viewer.Dispose();
        base.OnClosed(e);
    }

    private async Task AskAndClose()
    {
        mayClose = await Files.MayLeave();
        if (mayClose)
            Avalonia.Threading.Dispatcher.UIThread.Post(Close);
    }

    private void ListFilters()
    {
        menus.ListFilters(Bench.Session.Plugins);
        tools.Search.ItemsSource = Bench.Session.Plugins.Filters.ToArray();
    }

    private async Task WatchPlugins(PluginWatch watch)
    {
        for (; !isClosed; await Task.Delay(TimeSpan.FromSeconds(1)))
        {
            Dictionary<string, string> now = await Task.Run(watch.Look);
            if (isClosed || Bench.Doing is not null || !watch.Update(now, warning => Bench.Tell(warning, isError: true)))
                continue;
            Bench.Session = Bench.Session with { Files = new FrameFiles(Bench.Session.Plugins) };
            ListFilters();
        }
    }
}
