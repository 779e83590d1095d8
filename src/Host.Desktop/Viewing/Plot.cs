namespace Faint.Desktop.Viewing;

/// <summary>A small line chart with its range written on it. It is hidden while there is nothing to draw.</summary>
internal sealed class Plot : Control
{
    private IReadOnlyList<double> values = [];
    private string unit = "";

    public Plot() => (Height, IsVisible) = (96, false);

    public void Show(IReadOnlyList<double> shown, string along)
    {
        (values, unit, IsVisible) = (shown, along, shown.Count(double.IsFinite) > 1);
        InvalidateVisual();
    }

    public override void Render(DrawingContext context)
    {
        Rect area = new Rect(Bounds.Size).Deflate(new Thickness(6, 18));
        context.DrawRectangle(Ui.Well, null, new Rect(Bounds.Size), 4, 4);
        double high = values.Where(double.IsFinite).DefaultIfEmpty().Max(), low = values.Where(double.IsFinite).DefaultIfEmpty().Min();
        var pen = new Pen(Ui.Accent, 1.5);
        for (int step = values.Count / 2000 + 1, i = step; i < values.Count; i += step)
        {
            if (double.IsFinite(values[i] + values[i - step]))
                context.DrawLine(pen, At(i - step), At(i));
        }

        FormattedText top = Ui.Caption($"{high:G6}", Ui.Faded, 11), length = Ui.Caption($"{values.Count} {unit}", Ui.Faded, 11);
        context.DrawText(top, new Point(6, 2));
        context.DrawText(Ui.Caption($"{low:G6}", Ui.Faded, 11), new Point(6, area.Bottom + 2));
        context.DrawText(length, new Point(area.Right - length.Width, area.Bottom + 2));

        Point At(int i) => new(area.X + area.Width * i / (values.Count - 1),
            area.Bottom - area.Height * (high > low ? (values[i] - low) / (high - low) : 0.5));
    }
}
