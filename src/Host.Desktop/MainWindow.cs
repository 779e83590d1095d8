using Avalonia.Input;
using Avalonia.Platform.Storage;
using Faint.Desktop.Dialogs;
using Faint.Desktop.Panels;
using Faint.Desktop.Viewing;
using Faint.Desktop.Work;
using Faint.Host.Files;
using Faint.Host.Plugins;
using Faint.Host.Running;

namespace Faint.Desktop;

/// <summary>Lays the parts out and joins them. It knows no filter: menus and dialogs come from what the plugins declare.</summary>
internal sealed class MainWindow : Window
{
    private readonly Dictionary<string, IReadOnlyDictionary<string, string>> typed = [];
    private readonly Border dialog = new() { Width = 350, Background = Ui.Panel, IsVisible = false };
    private readonly SidePanel side;
    private readonly ToolBar tools;
    private readonly Menus menus;
    private bool mayClose, isClosed;

    public MainWindow(Session session, IReadOnlyList<string> pluginFolders, Settings settings)
    {
        Title = "faint";
        (Width, Height) = (1320, 840);
        (MinWidth, MinHeight) = (1000, 600);
        FontSize = 13;
        Bench = new Workbench(Runs.PrintingTo(TextWriter.Null, session));
        Desk = new Desk(Bench);
        Player = new Player(Desk);
        Files = new FileActions(Bench, settings, new Prompts(this));
        Files.Prompts.Remember(settings.Recent.FirstOrDefault());
        side = new SidePanel(Bench, Desk) { Width = 300, Background = Ui.Panel };
        tools = new ToolBar(Desk, Choose);
        menus = new Menus(this, settings);
        var table = new TablePanel(Bench, Desk, Files);
        Content = new DockPanel
        {
            Children =
            {
                menus.Bar.Docked(Dock.Top), tools.Docked(Dock.Top), new StatusBar(Bench, Desk).Docked(Dock.Bottom), side.Docked(Dock.Left),
                dialog.Docked(Dock.Right), new TabStrip(Bench, Desk, Files).Docked(Dock.Top), new FindingsBar(Bench, Desk, table).Docked(Dock.Top),
                table.Docked(Dock.Bottom), new StackBar(Desk, Player).Docked(Dock.Bottom), new Stage(Bench, Desk),
            },
        };
        Bench.Changed += () => Title = Bench.Document is { } open ? $"{open.Title}{(open.IsUnsaved ? " *" : "")} – faint" : "faint";
        Bench.Changed += () =>
        {
            if (Bench.Document is null)
                Dialog?.Close();
        };
        DragDrop.SetAllowDrop(this, true);
        AddHandler(DragDrop.DropEvent, (_, drop) =>
            _ = Files.OpenAll([.. (drop.DataTransfer.TryGetFiles() ?? []).Select(file => file.TryGetLocalPath()).OfType<string>()]));
        ListFilters();
        _ = WatchPlugins(new PluginWatch(session.Plugins, pluginFolders));
    }

    public Workbench Bench { get; }

    public Desk Desk { get; }

    public Display Display => Desk.Active;

    public Player Player { get; }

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
        var panel = new FilterPanel(filter, typed.GetValueOrDefault(filter.Name), Bench, Desk, () => Files.Prompts);
        panel.Closed += values =>
        {
            typed[filter.Name] = values;
            if (Dialog != panel)
                return;
            dialog.Child = null;
            dialog.IsVisible = false;
            Display.Viewer.Focus();
        };
        dialog.Child = panel;
        dialog.IsVisible = true;
    }

    public void Find() => tools.Search.Focus();

    public void Repeat()
    {
        if (Bench.Document?.States[^1].Step?.Filter is string name)
            Choose(Bench.Session.Plugins.Filter(name));
    }

    public void ShowHeader() => side.SelectedIndex = 1 - side.SelectedIndex;

    public void ShowNextImage(int by)
    {
        List<Document> all = [.. Bench.Documents];
        if (Bench.Document is { } current)
            Bench.Show(all[(all.IndexOf(current) + by + all.Count) % all.Count]);
    }

    public void Escape()
    {
        if (Bench.Doing is null)
            Dialog?.Close();
        Bench.Cancel();
    }

    protected override void OnClosing(WindowClosingEventArgs e)
    {
        base.OnClosing(e);
        e.Cancel = !mayClose && Bench.Documents.Any(document => document.IsUnsaved);
        if (e.Cancel)
            _ = AskAndClose();
    }

    protected override void OnClosed(EventArgs e)
    {
        isClosed = true;
        Dialog?.Close();
        Bench.Cancel();
        Bench.Documents.ToList().ForEach(Bench.Close);
        base.OnClosed(e);
    }

    private async Task AskAndClose()
    {
        foreach (Document document in Bench.Documents.ToList())
        {
            if (!await Files.MayLeave(document))
                return;
        }

        mayClose = true;
        Avalonia.Threading.Dispatcher.UIThread.Post(Close);
    }

    private void ListFilters()
    {
        menus.ListFilters(Bench.Session.Plugins);
        tools.Filters = [.. Bench.Session.Plugins.Filters];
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
