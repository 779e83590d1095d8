using Avalonia.Controls.Primitives;
using Faint.Desktop.Viewing;
using Faint.Desktop.Work;

namespace Faint.Desktop.Panels;

/// <summary>A tab for each open image and, in a pair, the choice of the partner.</summary>
internal sealed class TabStrip : Border
{
    private readonly Workbench bench;
    private readonly FileActions files;
    private readonly StackPanel tabs = new() { Orientation = Orientation.Horizontal, Spacing = 2 };

    public TabStrip(Workbench bench, Desk desk, FileActions files)
    {
        this.bench = bench;
        this.files = files;
        IsVisible = false;
        Padding = new Thickness(0, 0, 8, 0);
        var partner = new ComboBox { Name = "partner", MaxWidth = 200, Focusable = false };
        var link = new CheckBox { Name = "link", Content = "Same stretch", Focusable = false };
        Grid pair = Ui.Columns("Auto,Auto,Auto", new TextBlock { Text = "with", Foreground = Ui.Faded }, partner, link);
        Child = Ui.Columns("*,Auto", new ScrollViewer
        {
            Content = tabs,
            HorizontalScrollBarVisibility = ScrollBarVisibility.Auto,
            VerticalScrollBarVisibility = ScrollBarVisibility.Disabled,
        }, pair);
        bool updating = false;
        link.Click += (_, _) => desk.LinkStretch(link.IsChecked == true);
        partner.SelectionChanged += (_, _) =>
        {
            if (!updating && bench.Documents.FirstOrDefault(document => document.Title.Equals(partner.SelectedItem)) is { } chosen)
                desk.PairWith(chosen);
        };
        bench.Changed += ListTabs;
        desk.Changed += () =>
        {
            updating = true;
            string[] others = [.. bench.Documents.Where(document => document != bench.Document).Select(document => document.Title)];
            if (!others.SequenceEqual(partner.Items.OfType<string>()))
                partner.ItemsSource = others;
            partner.SelectedItem = desk.Partner?.Document?.Title;
            pair.IsVisible = desk.Pairing != Pairing.None;
            link.IsChecked = desk.LinksStretch;
            updating = false;
        };
    }

    private void ListTabs()
    {
        IsVisible = bench.Documents.Count > 0;
        tabs.Children.Clear();
        tabs.Children.AddRange(bench.Documents.Select(Tab));
    }

    private Border Tab(Document document)
    {
        bool isActive = document == bench.Document;
        var title = new TextBlock
        {
            Text = document.Title + (document.IsUnsaved ? " *" : ""),
            MaxWidth = 220,
            TextTrimming = TextTrimming.PrefixCharacterEllipsis,
        };
        Button close = Ui.Button("×", () => _ = files.Close(document), $"close {document.Title}");
        close.Padding = new Thickness(6, 1);
        close.Background = Brushes.Transparent;
        close.Focusable = false;
        var tab = new Border
        {
            Name = document.Title,
            Padding = new Thickness(12, 4, 4, 4),
            Background = isActive ? Ui.Well : Brushes.Transparent,
            BorderBrush = isActive ? Ui.Accent : Brushes.Transparent,
            BorderThickness = new Thickness(0, 0, 0, 2),
            Child = Ui.Columns("Auto,Auto", title, close),
        };
        ToolTip.SetTip(tab, document.Path);
        tab.PointerPressed += (_, _) => bench.Show(document);
        if (isActive)
            tab.Loaded += (_, _) => tab.BringIntoView();
        return tab;
    }
}
