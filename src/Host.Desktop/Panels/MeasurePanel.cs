using Faint.Desktop.Plots;
using Faint.Desktop.Viewing;

namespace Faint.Desktop.Panels;

/// <summary>The statistics of the selected region and the profile along the selected line, of the picture and of what it is compared with.</summary>
internal sealed class MeasurePanel : StackPanel
{
    private static readonly (string Name, Func<Statistics, double> Of)[] Figures =
    [
        ("mean", own => own.Mean), ("std. dev.", own => own.Deviation), ("median", own => own.Median), ("minimum", own => own.Least),
        ("maximum", own => own.Greatest), ("sum", own => own.Sum), ("pixels", own => own.Count),
    ];

    private readonly Desk desk;
    private readonly TextBlock regionTitle = Ui.Heading("Region"), profileTitle = Ui.Heading("Line profile");
    private readonly Grid statistics = new() { Name = "statistics" };
    private readonly ChartView profile = new() { Name = "profile", Height = 190 };
    private readonly Newest measuring = new();
    private Dictionary<Part, Statistics?> measured = [];

    public MeasurePanel(Desk desk)
    {
        this.desk = desk;
        Name = "measures";
        Spacing = 4;
        Children.AddRange([regionTitle, statistics, profileTitle, profile]);
        regionTitle.IsVisible = profileTitle.IsVisible = false;
        desk.Changed += Update;
        desk.Selected += Update;
    }

    public Task Measuring => measuring.Done;

    // The one that was made last comes first.
    private List<Source> Sources()
    {
        if (desk.Active is not { Viewer.Picture: { } picture, Look.Channel: int channel } display)
            return [];
        List<Source> all = display.Viewer.Other switch
        {
            { Kind: OverlayKind.Before } other => [new("after", picture, default), new("before", other.Picture, default)],
            { Kind: OverlayKind.After } other => [new("after", other.Picture, other.Place.Position), new("before", picture, default)],
            _ => [new(desk.Partner is null ? "" : ShortName(display), picture, default)],
        };
        if (display.Viewer.Other is { } overlay && overlay.Picture.Bounds.Size != overlay.Place.Size)
            all.RemoveAll(source => source.Picture == overlay.Picture);
        if (desk.Partner is { Viewer.Picture: { } partner } && partner.Bounds == picture.Bounds)
            all.Add(new Source(ShortName(desk.Partner), partner, default));
        return all.FindAll(source => channel < source.Picture.Channels.Count);

        static string ShortName(Display own) => own.Document!.Part ?? own.Document.Title;
    }

    private void Update()
    {
        ShowProfile();
        measuring.Run(ShowStatistics);
    }

    private void ShowProfile()
    {
        Chart? chart = null;
        if (desk.Active is { Viewer.Line: var (from, to), Look.Channel: int channel } display)
        {
            Ruler ruler = Ruler.Of(display.Info);
            double length = Point.Distance(from, to);
            Point[] places = [.. Enumerable.Range(0, length > 0 ? (int)length + 1 : 0).Select(step => from + (to - from) * step / length)];
            chart = new Chart(ruler.Unit, "value", [.. Sources().Select(source =>
                new Series(source.Name, Array.ConvertAll(places, at => source.Value(channel, at)), Step: ruler.PerPixel))]);
        }

        profile.Chart = chart;
        profileTitle.IsVisible = profile.IsVisible;
    }

    private async Task ShowStatistics()
    {
        (string Name, Statistics? Figures)[] columns = [];
        Dictionary<Part, Statistics?> known = measured;
        measured = [];
        if (desk.Active is { Viewer.Region: PixelRect region, Look.Channel: int channel })
        {
            List<Source> sources = Sources();
            List<Part> parts = sources.ConvertAll(source => source.Cut(channel, region));
            measured = await Task.Run(() => parts.Distinct().ToDictionary(
                part => part, part => known.GetValueOrDefault(part) ?? Statistics.Of(part.Picture, part.Channel, part.Region)));
            columns = [.. sources.Zip(parts, (source, part) => (source.Name, measured[part]))];
            regionTitle.Text = $"REGION, {region.Width} × {region.Height}";
        }

        regionTitle.IsVisible = statistics.IsVisible = columns.Length > 0;
        statistics.Children.Clear();
        statistics.ColumnDefinitions = new ColumnDefinitions("Auto" + string.Concat(Enumerable.Repeat(",*", columns.Length)));
        statistics.RowDefinitions = new RowDefinitions(string.Join(',', Enumerable.Repeat("Auto", Figures.Length + 1)));
        foreach (var (row, figure) in Figures.Index())
            Put(Ui.Note(figure.Name), row + 1, 0);
        foreach (var (column, (name, own)) in columns.Index())
        {
            Put(Ui.Note(name), 0, column + 1);
            foreach (var (row, figure) in Figures.Index())
            {
                string text = own is null ? "" : $"{figure.Of(own):G7}";
                Put(new SelectableTextBlock { Name = $"{figure.Name} {name}".Trim(), Text = text, FontSize = 12 }, row + 1, column + 1);
            }
        }
    }

    private void Put(TextBlock cell, int row, int column)
    {
        cell.TextAlignment = column > 0 ? TextAlignment.Right : TextAlignment.Left;
        Grid.SetRow(cell, row);
        Grid.SetColumn(cell, column);
        statistics.Children.Add(cell);
    }

    /// <summary>A picture whose corner lies at a pixel of the active one.</summary>
    private sealed record Source(string Name, Picture Picture, PixelPoint Corner)
    {
        public double Value(int channel, Point at) => Picture.Value(channel, (int)at.X - Corner.X, (int)at.Y - Corner.Y);

        public Part Cut(int channel, PixelRect region) => new(Picture, channel, new PixelRect(region.Position - Corner, region.Size));
    }

    private sealed record Part(Picture Picture, int Channel, PixelRect Region);
}
