using Avalonia.Input;
using Avalonia.Media.Imaging;
using Avalonia.Platform;

namespace Faint.Desktop.Viewing;

internal enum Tool
{
    Hand,
    Region,
    Line,
}

/// <summary>The picture, with zoom and pan, a selection, and another picture laid over part of it up to a divider.</summary>
internal sealed class Viewer : Control, IDisposable
{
    private static readonly Pen Mark = new(Ui.Accent, 1.5), Divider = new(Brushes.White, 1.5);

    private WriteableBitmap? screen;
    private Painter? painter;
    private Action<Point>? dragging;
    private bool fitted = true;

    public Viewer() => (ClipToBounds, Focusable, Name) = (true, true, "viewer");

    /// <summary>The pointer is over this pixel, counted from the top left, or has left.</summary>
    public event Action<PixelPoint?>? Hovered;

    public event Action? Selected;

    public event Action? Zoomed;

    public Picture? Picture { get; private set; }

    public Tool Tool { get; set; }

    public PixelRect? Region { get; set; }

    public (Point From, Point To)? Line { get; private set; }

    /// <summary>What is compared with the picture, and where. A preview is its after; an earlier state is its before.</summary>
    public (Picture Picture, PixelRect Place, bool IsBefore)? Other { get; set => Redraw(field = value); }

    /// <summary>The share of the compared place that shows the before.</summary>
    public double Split { get; set => Redraw(field = Math.Clamp(value, 0, 1)); } = 0.5;

    /// <summary>Layout units to a pixel of the picture.</summary>
    public double Zoom { get; private set; } = 1;

    public Point Origin { get; private set; }

    /// <summary>The pixel in the middle of the view.</summary>
    public Point Middle => ToPicture(new Rect(Bounds.Size).Center);

    private double Density => TopLevel.GetTopLevel(this)?.RenderScaling ?? 1;

    public void Show(Picture? picture, Look? look)
    {
        bool resized = picture?.Bounds != Picture?.Bounds;
        (Picture, painter) = (picture, picture is null || look is null ? null : new Painter(look, picture.Info.IsColour));
        if (resized)
        {
            (Region, Line, Other) = (null, null, null);
            Fit();
        }

        InvalidateVisual();
    }

    public void Fit()
    {
        if (Picture?.Info is not { } info || Bounds.Width < 40 || Bounds.Height < 40)
            return;
        Zoom = Math.Min((Bounds.Width - 24) / info.Width, (Bounds.Height - 24) / info.Height);
        (Origin, fitted) = (new Point(Bounds.Width - Zoom * info.Width, Bounds.Height - Zoom * info.Height) / 2, true);
        Redraw(Zoom);
        Zoomed?.Invoke();
    }

    public void ZoomBy(double factor, Point? around = null)
    {
        Point at = around ?? new Rect(Bounds.Size).Center, pixel = ToPicture(at);
        Zoom = Math.Clamp(Zoom * factor, 0.005, 128);
        Pan(at - ToScreen(pixel));
        Zoomed?.Invoke();
    }

    /// <summary>One pixel of the picture to one of the screen.</summary>
    public void ZoomToPixels() => ZoomBy(1 / (Zoom * Density));

    public void Pan(Point by) => Redraw((Origin, fitted) = (Origin + by, false));

    public void SelectNothing()
    {
        Redraw((Region, Line) = (null, null));
        Selected?.Invoke();
    }

    public void Dispose() => screen?.Dispose();

    public Point ToScreen(Point pixel) => Origin + pixel * Zoom;

    public override void Render(DrawingContext context)
    {
        context.FillRectangle(Ui.Backdrop, new Rect(Bounds.Size));
        if (Picture is null || painter is null)
        {
            FormattedText hint = Ui.Caption("Drop a FITS, TIFF, PNG or JPEG file here, or press Ctrl+O", Brushes.Gray, 15);
            context.DrawText(hint, new Point(Bounds.Width - hint.Width, Bounds.Height - hint.Height) / 2);
            return;
        }

        context.DrawImage(Paint(Picture, painter), new Rect(screen!.PixelSize.ToSize(1)), new Rect(screen.PixelSize.ToSize(Density)));
        if (Region is PixelRect region)
            context.DrawRectangle(Mark, ToScreen(region));
        if (Line is var (from, to))
            context.DrawLine(Mark, ToScreen(from), ToScreen(to));
        if (Other?.Place is not PixelRect place)
            return;
        Rect box = ToScreen(place).Intersect(new Rect(Bounds.Size));
        context.DrawRectangle(Mark, ToScreen(place));
        context.DrawLine(Divider, new Point(SplitAt, box.Top), new Point(SplitAt, box.Bottom));
        context.DrawEllipse(Ui.Accent, Divider, new Point(SplitAt, box.Center.Y), 7, 7);
        foreach (var (word, side) in new[] { ("before", -1), ("after", 1) })
        {
            FormattedText label = Ui.Caption(word, Brushes.White, 12);
            var at = new Rect(SplitAt + side * (label.Width / 2 + 14) - label.Width / 2, box.Top + 10, label.Width, label.Height);
            context.DrawRectangle(new SolidColorBrush(Colors.Black, 0.55), null, at.Inflate(new Thickness(6, 2)), 4, 4);
            context.DrawText(label, at.TopLeft);
        }
    }

    protected override void OnSizeChanged(SizeChangedEventArgs e)
    {
        base.OnSizeChanged(e);
        if (fitted)
            Fit();
    }

    protected override void OnPointerWheelChanged(PointerWheelEventArgs e) => ZoomBy(Math.Pow(1.25, e.Delta.Y), e.GetPosition(this));

    protected override void OnPointerPressed(PointerPressedEventArgs e)
    {
        Focus();
        Point last = e.GetPosition(this), start = Clamped(last);
        bool left = e.Properties.IsLeftButtonPressed;
        if (left && IsOnDivider(last))
            dragging = at => Split = (at.X - ToScreen(Other!.Value.Place).X) / ToScreen(Other.Value.Place).Width;
        else if (left && Tool == Tool.Region)
            dragging = at => Redraw(Region = Between(start, Clamped(at)));
        else if (left && Tool == Tool.Line)
            dragging = at => Redraw(Line = (start, Clamped(at)));
        else
            dragging = at => Pan(-last + (last = at));
    }

    protected override void OnPointerMoved(PointerEventArgs e)
    {
        Point at = e.GetPosition(this), pixel = ToPicture(at);
        dragging?.Invoke(at);
        Cursor = IsOnDivider(at) ? Ui.Sideways : Tool == Tool.Hand ? null : Ui.Cross;
        Hovered?.Invoke(new PixelPoint((int)Math.Floor(pixel.X), (int)Math.Floor(pixel.Y)));
    }

    protected override void OnPointerReleased(PointerReleasedEventArgs e)
    {
        dragging = null;
        Selected?.Invoke();
    }

    protected override void OnPointerExited(PointerEventArgs e) => Hovered?.Invoke(null);

    private double SplitAt => ToScreen(Other!.Value.Place) is var box ? box.X + Split * box.Width : 0;

    private static PixelRect? Between(Point a, Point b) =>
        PixelRect.FromRect(new Rect(a, b).Normalize(), 1) is { Width: > 1, Height: > 1 } region ? region : null;

    private bool IsOnDivider(Point at) => Other is { } other && Math.Abs(at.X - SplitAt) < 9 && ToScreen(other.Place).Inflate(9).Contains(at);

    private Point ToPicture(Point at) => (at - Origin) / Zoom;

    private Point Clamped(Point at) =>
        new(Math.Clamp(ToPicture(at).X, 0, Picture?.Info.Width ?? 0), Math.Clamp(ToPicture(at).Y, 0, Picture?.Info.Height ?? 0));

    private Rect ToScreen(PixelRect region) => new(ToScreen(new Point(region.X, region.Y)), ToScreen(new Point(region.Right, region.Bottom)));

    private void Redraw<T>(T _) => InvalidateVisual();

    // In the screen's own pixels, so that a dense screen shows more of the picture and no blur.
    private unsafe WriteableBitmap Paint(Picture picture, Painter with)
    {
        var size = Avalonia.PixelSize.FromSize(Bounds.Size.Inflate(new Thickness(0, 0, 1, 1)), Density);
        if (screen?.PixelSize != size)
        {
            screen?.Dispose();
            screen = new WriteableBitmap(size, new Vector(96, 96), PixelFormat.Bgra8888, AlphaFormat.Premul);
        }

        using ILockedFramebuffer buffer = screen.Lock();
        var pixels = new Span<uint>((void*)buffer.Address, buffer.RowBytes / 4 * size.Height);
        pixels.Clear();
        with.Paint(picture, Origin * Density, Zoom * Density, new PixelRect(size), pixels, buffer.RowBytes / 4);
        if (Other is var (other, place, isBefore))
        {
            // A result of another size is stretched over the place that it was made from.
            Rect box = ToScreen(place), side = isBefore ? box.WithWidth(SplitAt - box.X) : new Rect(new Point(SplitAt, box.Y), box.BottomRight);
            double zoom = Math.Min(box.Width / other.Info.Width, box.Height / other.Info.Height);
            with.Paint(other, box.TopLeft * Density, zoom * Density, PixelRect.FromRect(side, Density).Intersect(new PixelRect(size)), pixels,
                buffer.RowBytes / 4);
        }

        return screen;
    }
}
