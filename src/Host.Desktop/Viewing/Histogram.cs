using Avalonia.Input;

namespace Faint.Desktop.Viewing;

/// <summary>A channel's values, counted on a logarithmic scale, under the stretch. Dragging moves the nearer of black and white.</summary>
internal sealed class Histogram : Control
{
    private const int Bins = 96;

    private double[] heights = [];
    private (double From, double To) range;
    private Layer? layer;
    private Look? look;
    private bool? movesWhite;

    public Histogram() => (Height, Name) = (92, "histogram");

    public event Action<Levels>? Moved;

    private Levels Levels => look!.Levels;

    public void Show(Layer? shown, Look? under)
    {
        look = under;
        if (shown is not null && under is not null && movesWhite is null)
        {
            double span = Levels.High - Levels.Low;
            range = (Levels.Low - 0.08 * span, Math.Max(Levels.High + 0.08 * span, Math.Min(shown.Sorted[^1], Levels.High + span)));
            double[] below = [.. Enumerable.Range(0, Bins + 1)
                .Select(edge => shown.Sorted.Length * shown.ShareUnder((float)double.Lerp(range.From, range.To, (double)edge / Bins)))];
            double[] counts = [.. below.Zip(below[1..], (lower, upper) => upper - lower)];
            double highest = Math.Log(2 + counts.Max());
            heights = Array.ConvertAll(counts, count => Math.Log(1 + count) / highest);
        }

        layer = shown;
        InvalidateVisual();
    }

    public override void Render(DrawingContext context)
    {
        context.DrawRectangle(Ui.Well, null, new Rect(Bounds.Size), 4, 4);
        if (layer is null || look is null)
            return;
        double width = Bounds.Width, floor = Bounds.Height - 18, black = width * Share(Levels.Low), white = width * Share(Levels.High);
        foreach (var (bin, height) in heights.Index())
            context.FillRectangle(Ui.Bars, new Rect(width * bin / Bins, floor - (floor - 6) * height, width / Bins, (floor - 6) * height));
        var pen = new Pen(Ui.Accent, 1.5);
        Point[] curve = [.. Enumerable.Range(0, 41).Select(i => Math.Pow(i / 40.0, 2))
            .Select(share => new Point(double.Lerp(black, white, share), floor - (floor - 6) * Levels.Brightness(look.Curve, share)))];
        context.DrawGeometry(null, pen, new PolylineGeometry(curve, isFilled: false));
        context.DrawEllipse(Brushes.Black, pen, curve[0], 4, 4);
        context.DrawEllipse(Brushes.White, pen, curve[^1], 4, 4);
        FormattedText high = Ui.Caption($"{Levels.High:G5}", Ui.Faded, 11);
        context.DrawText(Ui.Caption($"{Levels.Low:G5}", Ui.Faded, 11), new Point(6, floor + 3));
        context.DrawText(high, new Point(width - high.Width - 6, floor + 3));
    }

    protected override void OnPointerPressed(PointerPressedEventArgs e) =>
        movesWhite = layer is null || look is null ? null : e.GetPosition(this).X / Bounds.Width > Share((Levels.Low + Levels.High) / 2);

    protected override void OnPointerMoved(PointerEventArgs e)
    {
        if (movesWhite is not bool white)
            return;
        float value = (float)double.Lerp(range.From, range.To, e.GetPosition(this).X / Bounds.Width);
        if ((white ? Levels with { High = value } : Levels with { Low = value }) is var moved && moved.High > moved.Low)
            Moved?.Invoke(moved);
    }

    protected override void OnPointerReleased(PointerReleasedEventArgs e)
    {
        movesWhite = null;
        Show(layer, look);
    }

    private double Share(double value) => (value - range.From) / (range.To - range.From);
}
