using Avalonia.Controls.Primitives;
using Avalonia.Controls.Templates;
using Faint.Desktop.Viewing;
using Faint.Desktop.Work;

namespace Faint.Desktop.Panels;

/// <summary>One of a run's tables, under the image. While it is open, the rows of all that run's tables are marked on the image.</summary>
internal sealed class TablePanel : DockPanel
{
    private const double RowHeight = 22, LetterWidth = 7.6, CellMargin = 22, WidestCell = 700;

    private readonly Workbench bench;
    private readonly Desk desk;
    private readonly TextBlock title = new() { Name = "table-title", FontWeight = FontWeight.Medium }, legend = Ui.Note(brush: Ui.Second);
    private readonly StackPanel header = new() { Orientation = Orientation.Horizontal, Margin = new Thickness(12, 0, 0, 0) };
    private readonly ListBox rows = new() { Name = "rows", Background = Brushes.Transparent };
    private Findings? findings;
    private double[] widths = [];
    private (int Column, bool IsDescending)? order;
    private bool isPointing;

    public TablePanel(Workbench bench, Desk desk, FileActions files)
    {
        this.bench = bench;
        this.desk = desk;
        Height = 216;
        IsVisible = false;
        Grid top = Ui.Columns("Auto,*,Auto,Auto", title, legend,
            Ui.Button("Save…", () => _ = files.SaveTable(Shown!), "save-table"), Ui.Button("Close", () => Show(null), "close-table"));
        top.Margin = new Thickness(12, 5, 8, 0);
        top.ColumnSpacing = 10;
        rows.ItemTemplate = new FuncDataTemplate<TableRow?>((row, _) => Line(row));
        rows.ContainerPrepared += (_, prepared) => Tighten((ListBoxItem)prepared.Container);
        rows.SelectionChanged += (_, _) => Choose();
        Children.AddRange([top.Docked(Dock.Top), new ScrollViewer
        {
            Content = new DockPanel { Children = { header.Docked(Dock.Top), rows } },
            HorizontalScrollBarVisibility = ScrollBarVisibility.Auto,
            VerticalScrollBarVisibility = ScrollBarVisibility.Disabled,
        }]);
        desk.Clicked += PointAt;
        desk.Changed += () =>
        {
            if (Shown is not null && !desk.Displays.Take(desk.Partner is null ? 1 : 2).Any(Belongs))
                Show(null);
            else
                Mark();
        };
    }

    public event Action? Changed;

    public Table? Shown { get; private set; }

    public void Show(Table? table)
    {
        Shown = table;
        IsVisible = table is not null;
        findings = bench.Document?.Current.Findings;
        order = null;
        if (table is not null)
        {
            title.Text = $"{table.Name}: {Words.Count(table.Rows.Count, "row")}";
            legend.Say(string.Join(", ", findings?.Tables.Values.Where(other => other != table).Select(other => $"□ {other.Name}") ?? []));
            widths = [.. table.Columns.Select((name, column) => Math.Min(WidestCell, CellMargin + LetterWidth * table.Rows
                .Select(row => row.Cells.ElementAtOrDefault(column)?.Length ?? 0).Append(name.Length + 1).Max()))];
        }

        List();
        Mark();
        Changed?.Invoke();
    }

    private static void Tighten(ListBoxItem item)
    {
        item.Padding = new Thickness(12, 0);
        item.MinHeight = item.Height = RowHeight;
    }

    private TextBlock Cell(string text, int column) => new()
    {
        Text = text,
        Width = widths[column],
        FontSize = 12,
        TextAlignment = widths.Length > 1 ? TextAlignment.Right : TextAlignment.Left,
        VerticalAlignment = VerticalAlignment.Center,
        FontFeatures = [FontFeature.Parse("tnum")],
    };

    private StackPanel Line(TableRow? row)
    {
        StackPanel line = Ui.Row((row?.Cells ?? []).Take(widths.Length).Select(Cell));
        line.Spacing = 0;
        return line;
    }

    private void List()
    {
        header.Children.Clear();
        foreach (var (column, name) in (Shown?.Columns ?? []).Index())
        {
            TextBlock label = Cell(name + (order?.Column != column ? "" : order.Value.IsDescending ? " ↓" : " ↑"), column);
            label.FontWeight = FontWeight.SemiBold;
            var button = new Button { Name = "sort " + name, Content = label, Padding = new Thickness(0, 3), Background = Brushes.Transparent };
            button.BorderThickness = default;
            button.Click += (_, _) =>
            {
                order = (column, order == (column, false));
                List();
            };
            header.Children.Add(button);
        }

        IEnumerable<TableRow> all = Shown?.Rows ?? [];
        if (order is var (by, isDescending))
        {
            all = all.OrderBy(row => Words.Number(row.Cells.ElementAtOrDefault(by) ?? ""))
                .ThenBy(row => row.Cells.ElementAtOrDefault(by), StringComparer.Ordinal);
            all = isDescending ? all.Reverse() : all;
        }

        rows.ItemsSource = all.ToArray();
    }

    private bool Belongs(Display display) => display.Document?.Current.Findings == findings;

    // Places are in the result's pixels, or in the input's where the result is another image.
    private bool IsField(Display display)
    {
        FrameInfo? field = (findings?.Arguments.Target.Declared.MakesNewImage == true ? findings.Input : findings?.Result)?.Info;
        return Belongs(display) && (display.Info.Width, display.Info.Height) == (field?.Width, field?.Height);
    }

    private void Mark()
    {
        foreach (Display display in desk.Displays)
        {
            bool isMarked = Shown is not null && display.Look is not null && (display == desk.Active || display == desk.Partner) && IsField(display);
            display.Viewer.Marks = !isMarked ? [] : [.. findings!.Tables.Values.Select(table =>
                Marks.Of(table, table == Shown, display) with { Chosen = table == Shown ? rows.SelectedItem as TableRow : null })];
        }
    }

    private void Choose()
    {
        Display display = desk.Active;
        if (!isPointing && rows.SelectedItem is TableRow { Place: not null } row && IsField(display))
        {
            Point at = Marks.PlaceOf(row, display.Info);
            display.MoveTo((int)Math.Round(row.Z ?? display.Slice), row.Frame ?? display.Time);
            display.CutThrough(at);
            display.Viewer.Reveal(at);
        }

        Mark();
    }

    private void PointAt(Point pixel)
    {
        Viewer viewer = desk.Active.Viewer;
        if (viewer.Marks.FirstOrDefault(marks => marks.IsOpen)?.At(pixel, viewer.Zoom) is not { } row)
            return;
        isPointing = true;
        rows.SelectedItem = row;
        isPointing = false;
    }
}
