using Avalonia.Controls.Primitives;
using Faint.Desktop.Viewing;
using Faint.Desktop.Work;
using Faint.Host.Plugins;

namespace Faint.Desktop.Panels;

/// <summary>The pointer's tools, the comparison, the zoom, and the search for a filter.</summary>
internal sealed class ToolBar : Border
{
    public ToolBar(Workbench bench, Display display, Action<Contribution> choose)
    {
        ToggleButton[] tools = [.. Enum.GetValues<Tool>().Select(tool => Toggle($"{tool}", tool == Tool.Hand))];
        foreach (var (index, button) in tools.Index())
        {
            button.Click += (_, _) =>
            {
                display.Viewer.Tool = (Tool)index;
                Array.ForEach(tools, each => each.IsChecked = each == button);
            };
        }

        ToggleButton compare = Toggle("Before and after", false);
        compare.Click += (_, _) => display.Compare(compare.IsChecked == true);
        display.Changed += () =>
            (compare.IsChecked, compare.IsEnabled) = (display.Compares && bench.Document?.Position > 0, bench.Document?.Position > 0);
        (compare.IsEnabled, compare.Margin) = (false, new Thickness(10, 0));
        var zoom = new TextBlock { Foreground = Ui.Faded, VerticalAlignment = VerticalAlignment.Center, Width = 56 };
        display.Viewer.Zoomed += () => zoom.Text = $"{display.Viewer.Zoom * (TopLevel.GetTopLevel(this)?.RenderScaling ?? 1):P0}";

        // Descriptions are searched only where no name has the text.
        Search.ItemFilter = (typed, item) => item is Contribution filter
            && (Search.ItemsSource!.OfType<Contribution>().Any(other => Has(other.Name, typed)) ? Has(filter.Name, typed)
                : Has(filter.Description, typed));
        Search.ItemSelector = (_, item) => ((Contribution)item).Name;
        Search.ItemTemplate = new Avalonia.Controls.Templates.FuncDataTemplate<Contribution?>((filter, _) =>
            new Border { MaxWidth = 260, Child = Ui.Column(0, new TextBlock { Text = filter?.Name }, Ui.Note(filter?.Description ?? "")) });
        Search.DropDownClosed += (_, _) => Take(Search.SelectedItem as Contribution);
        Search.AddHandler(KeyDownEvent, (_, key) =>
        {
            if (key.Key == Avalonia.Input.Key.Enter && Search.SelectedItem is null && Search.Text is { Length: > 0 } typed)
            {
                Take(Search.ItemsSource!.OfType<Contribution>().Where(filter => Search.ItemFilter(typed, filter))
                    .MinBy(filter => filter.Name.StartsWith(typed, StringComparison.OrdinalIgnoreCase) ? filter.Name.Length : int.MaxValue));
            }
        }, Avalonia.Interactivity.RoutingStrategies.Tunnel);
        Padding = new Thickness(8, 6);
        Child = Ui.Columns(
            "*,Auto", Ui.Row([.. tools, compare, Ui.Button("Fit", display.Viewer.Fit), Ui.Button("1:1", display.Viewer.ZoomToPixels), zoom]), Search);

        static bool Has(string text, string? typed) => text.Contains(typed ?? "", StringComparison.OrdinalIgnoreCase);

        void Take(Contribution? filter)
        {
            if (filter is null)
                return;
            Avalonia.Threading.Dispatcher.UIThread.Post(() =>
            {
                (Search.SelectedItem, Search.Text, Search.IsDropDownOpen) = (null, "", false);
                choose(filter);
            });
        }
    }

    public AutoCompleteBox Search { get; } =
        new() { Name = "search", PlaceholderText = "Find a filter (Ctrl+L)", PlaceholderForeground = Ui.Faded, Width = 300, MinimumPrefixLength = 1 };

    private static ToggleButton Toggle(string text, bool on) => new() { Name = text, Content = text, IsChecked = on, Padding = new Thickness(12, 5) };
}
