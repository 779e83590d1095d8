using Avalonia.Controls.Primitives;
using Avalonia.Controls.Templates;
using Faint.Desktop.Viewing;
using Faint.Host.Plugins;

namespace Faint.Desktop.Panels;

/// <summary>The pointer's tools, the ways to compare, the zoom, and the search for a filter.</summary>
internal sealed class ToolBar : Border
{
    private readonly Action<Contribution> choose;

    public ToolBar(Desk desk, Action<Contribution> choose)
    {
        this.choose = choose;
        Padding = new Thickness(8, 6);
        var zoom = new TextBlock { Foreground = Ui.Faded, VerticalAlignment = VerticalAlignment.Center, Width = 56 };
        desk.Moved += ShowZoom;
        desk.Changed += ShowZoom;
        StackPanel zooms = Ui.Row(Ui.Button("Fit", () => desk.Active.Viewer.Fit()), Ui.Button("1:1", () => desk.Active.Viewer.ZoomToPixels()), zoom);
        StackPanel groups = Ui.Row(Tools(desk), Comparisons(desk), zooms);
        groups.Spacing = 18;
        Child = Ui.Columns("*,Auto", groups, Search);
        PrepareSearch();

        void ShowZoom() => zoom.Text = desk.Active.Document is null ? "" : $"{desk.Active.Viewer.Zoom * this.Density():P0}";
    }

    public IReadOnlyList<Contribution> Filters { get; set; } = [];

    public AutoCompleteBox Search { get; } =
        new() { Name = "search", PlaceholderText = "Find a filter (Ctrl+L)", PlaceholderForeground = Ui.Faded, Width = 300, MinimumPrefixLength = 1 };

    private static StackPanel Tools(Desk desk)
    {
        Dictionary<Tool, ToggleButton> buttons = [];
        Add(Tool.Hand, "Drag to pan.");
        Add(Tool.Region, "Drag a rectangle, to preview, measure or crop it.");
        Add(Tool.Line, "Drag a line, to see the profile along it.");
        Take(Tool.Hand);
        return Ui.Row(buttons.Values);

        void Add(Tool tool, string tip) => buttons[tool] = Ui.Toggle($"{tool}", _ => Take(tool), tip);

        void Take(Tool tool)
        {
            desk.Tool = tool;
            foreach (var (own, button) in buttons)
                button.IsChecked = own == tool;
        }
    }

    private static StackPanel Comparisons(Desk desk)
    {
        ToggleButton compare = Ui.Toggle("Before and after", on => desk.Active.Compares = on, "The step before, up to a divider.");
        ToggleButton split = Ui.Toggle("Side by side", on => desk.Pair(on ? Pairing.SideBySide : Pairing.None), "Two images, with one zoom.");
        ToggleButton blink = Ui.Toggle("Blink", on => desk.Pair(on ? Pairing.Blink : Pairing.None), "Two images by turns, in one place.");
        desk.Changed += Update;
        Update();
        return Ui.Row(compare, split, blink);

        void Update()
        {
            compare.IsChecked = desk.Active.Compares;
            compare.IsEnabled = desk.Active.Document?.Position > 0;
            split.IsChecked = desk.Pairing == Pairing.SideBySide;
            blink.IsChecked = desk.Pairing == Pairing.Blink;
            split.IsEnabled = blink.IsEnabled = desk.Displays.Count > 1;
        }
    }

    private void PrepareSearch()
    {
        Search.FilterMode = AutoCompleteFilterMode.None;
        Search.AsyncPopulator = (typed, _) => Task.FromResult<IEnumerable<object>>(Finder.Search(Filters, typed ?? ""));
        Search.ItemSelector = (_, item) => ((Contribution)item).Name;
        Search.ItemTemplate = new FuncDataTemplate<Contribution?>((filter, _) =>
            new Border { MaxWidth = 260, Child = Ui.Column(0, new TextBlock { Text = filter?.Name }, Ui.Note().Explain(filter?.Description ?? "")) });
        Search.DropDownClosed += (_, _) => Take(Search.SelectedItem as Contribution);
        Search.AddHandler(KeyDownEvent, (_, key) =>
        {
            if (key.Key == Avalonia.Input.Key.Enter && Search.SelectedItem is null && Search.Text is { Length: > 0 } typed)
                Take(Finder.Search(Filters, typed).FirstOrDefault());
        }, Avalonia.Interactivity.RoutingStrategies.Tunnel);
    }

    private void Take(Contribution? filter)
    {
        if (filter is null)
            return;
        Avalonia.Threading.Dispatcher.UIThread.Post(() =>
        {
            Search.SelectedItem = null;
            Search.Text = "";
            Search.IsDropDownOpen = false;
            choose(filter);
        });
    }
}
