using Faint.Desktop.Work;

namespace Faint.Desktop.Viewing;

/// <summary>The rows of a table as marks on the image. Those of the table that is open are circles, and the others squares.</summary>
internal sealed record Marks(Table Table, bool IsOpen, IReadOnlyList<(TableRow Row, Point At)> Places)
{
    // More would hide the image. Tables list their brightest first.
    private const int MostDrawn = 2000;

    // How many slices from its own a row is still marked in.
    private const double Reach = 1.5;

    private static readonly Pen Open = new(Ui.Accent, 1.2), Other = new(Ui.Second, 1.2), Bold = new(Brushes.White, 2);

    public TableRow? Chosen { get; init; }

    /// <summary>Those of the rows that lie in the planes on show.</summary>
    public static Marks Of(Table table, bool isOpen, Display display)
    {
        FrameInfo info = display.Viewer.Picture!.Info;
        HashSet<int> channels = [.. display.Look!.Drawn];
        bool spansTime = display.Projects && info.Slices == 1;
        return new Marks(table, isOpen, [..
            from row in table.Rows
            where row.Place is not null && (row.Channel is not int channel || channels.Contains(channel))
            where display.Projects || row.Z is not double z || Math.Abs(z - display.Slice) <= Reach
            where spansTime || row.Frame is not int frame || frame == display.Time
            select (row, PlaceOf(row, info))]);
    }

    /// <summary>A table counts rows as the file stores them, and has a pixel's centre at a whole number.</summary>
    public static Point PlaceOf(TableRow row, FrameInfo info)
    {
        var (x, y) = row.Place!.Value;
        return new Point(x + 0.5, info.RowOrder == RowOrder.BottomUp ? info.Height - 0.5 - y : y + 0.5);
    }

    /// <summary>The row whose mark surrounds this point of the picture.</summary>
    public TableRow? At(Point pixel, double zoom) => Places.Where(mark => Point.Distance(mark.At, pixel) * zoom <= Radius(zoom) + 3)
        .OrderBy(mark => Point.Distance(mark.At, pixel)).Select(mark => mark.Row).FirstOrDefault();

    public void Draw(DrawingContext context, Viewer viewer)
    {
        double radius = Radius(viewer.Zoom);
        var view = new Rect(viewer.Bounds.Size);
        foreach (Point at in Places.Select(mark => viewer.ToScreen(mark.At)).Where(view.Contains).Take(MostDrawn))
        {
            if (IsOpen)
                context.DrawEllipse(null, Open, at, radius, radius);
            else
                context.DrawRectangle(Other, new Rect(at, at).Inflate(radius + 2));
        }

        if (Chosen?.Place is not null)
            context.DrawEllipse(null, Bold, viewer.ToScreen(PlaceOf(Chosen, viewer.Picture!.Info)), radius + 6, radius + 6);
    }

    private static double Radius(double zoom) => Math.Clamp(4 * zoom, 4, 24);
}
