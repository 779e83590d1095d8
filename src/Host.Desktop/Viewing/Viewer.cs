using Avalonia.Input;

namespace Faint.Desktop.Viewing;

internal enum Tool
{
    Hand,
    Region,
    Line,
}

/// <summary>The picture, with zoom and pan, a selection, marks, and another picture laid over part of it up to a divider.</summary>
internal sealed class Viewer : Control, IDisposable
{
    private const double FitMargin = 24, DividerGrip = 9, LongestClick = 3, InsetSide = 280;

    private static readonly Pen Mark = new(Ui.Accent, 1.5), Divider = new(Brushes.White, 1.5);

    private readonly Raster raster = new();
    private Look? look;
    private Painter? otherPainter;
    private Action<Point>? dragging;
    private Point pressed;
    private bool fitted = true;

    // From the picture's centre to the view's, in pixels.
    private Vector offset;

    public Viewer()
    {
        Name = "viewer";
        ClipToBounds = Focusable = true;
    }

    /// <summary>The pointer is over this pixel, counted from the top left, or has left.</summary>
    public event Action<PixelPoint?>? Hovered;

    /// <summary>This point of the picture was clicked, with no drag.</summary>
    public event Action<Point>? Clicked;

    public event Action? Selected;

    /// <summary>It has been zoomed or panned.</summary>
    public event Action? Moved;

    public Picture? Picture { get; private set; }

    public Painter? Painter { get; private set; }

    public Tool Tool { get; set; }

    public PixelRect? Region { get; set => Redraw(field = value); }

    public (Point From, Point To)? Line { get; private set => Redraw(field = value); }

    /// <summary>The pixel that the side views cut through.</summary>
    public PixelPoint? Crosshair { get; set => Redraw(field = value); }

    public IReadOnlyList<Marks> Marks { get; set => Redraw(field = value); } = [];

    public Ruler? ScaleBar { get; set => Redraw(field = value); }

    public Overlay? Other
    {
        get;
        set
        {
            otherPainter = null;
            Redraw(field = value);
        }
    }

    /// <summary>The share of the compared place, as far as it is in sight, that shows the before.</summary>
    public double Split { get; set => Redraw(field = Math.Clamp(value, 0, 1)); } = 0.5;

    /// <summary>Layout units to a pixel of the picture.</summary>
    public double Zoom { get; private set; } = 1;

    /// <summary>Where the picture's top left corner is.</summary>
    public Point Origin => new Rect(Bounds.Size).Center - Middle * Zoom;

    /// <summary>The pixel in the middle of the view.</summary>
    public Point Middle => Centre + offset;

    private Point Centre => new Point(Picture?.Info.Width ?? 0, Picture?.Info.Height ?? 0) / 2;

    private Rect? Compared => Other is { Kind: not OverlayKind.Inset } other ? ToScreen(other.Place) : null;

    public void Show(Picture? picture, Look? under)
    {
        bool resized = picture?.Bounds != Picture?.Bounds;
        Picture = picture;
        if (under != look)
        {
            look = under;
            Painter = under is null ? null : new Painter(under);
            otherPainter = null;
        }

        if (resized)
        {
            Region = null;
            Line = null;
            Other = null;
            Fit();
        }

        InvalidateVisual();
    }

    public void Fit()
    {
        bool hasRoom = Math.Min(Bounds.Width, Bounds.Height) > 2 * FitMargin;
        double zoom = Picture?.Info is { } info && hasRoom
            ? Math.Min((Bounds.Width - FitMargin) / info.Width, (Bounds.Height - FitMargin) / info.Height)
            : Zoom;
        MoveTo(zoom, default, isFitted: true);
    }

    public void ZoomBy(double factor, Point? around = null)
    {
        double zoom = Math.Clamp(Zoom * factor, 0.005, 128);
        Vector fromMiddle = around is Point at ? at - new Rect(Bounds.Size).Center : default;
        MoveTo(zoom, offset + fromMiddle * (1 / Zoom - 1 / zoom));
    }

    /// <summary>One pixel of the picture to one of the screen.</summary>
    public void ZoomToPixels() => ZoomBy(1 / (Zoom * this.Density()));

    public void Pan(Point by) => MoveTo(Zoom, offset - (Vector)by / Zoom);

    /// <summary>Pans to this point of the picture, if it is out of sight.</summary>
    public void Reveal(Point pixel)
    {
        if (!new Rect(Bounds.Size).Deflate(FitMargin / 2).Contains(ToScreen(pixel)))
            MoveTo(Zoom, pixel - Centre);
    }

    /// <summary>Shows the same part as another viewer. A picture of the same proportions is taken for the same field, as after binning.</summary>
    public void Follow(Viewer other)
    {
        if (other.fitted || Picture?.Info is not { } own || other.Picture?.Info is not { } theirs)
        {
            Fit();
            return;
        }

        double scale = (double)theirs.Width / own.Width;
        scale = Math.Abs(scale * own.Height - theirs.Height) <= scale ? scale : 1;
        MoveTo(other.Zoom * scale, other.offset / scale);
    }

    public void SelectAs(Viewer other)
    {
        if (Picture?.Bounds != other.Picture?.Bounds)
            return;
        Region = other.Region;
        Line = other.Line;
    }

    public void SelectNothing()
    {
        Region = null;
        Line = null;
        Selected?.Invoke();
    }

    public void Dispose() => raster.Dispose();

    public Point ToScreen(Point pixel) => Origin + pixel * Zoom;

    public Point ToPicture(Point at) => (at - Origin) / Zoom;

    public override void Render(DrawingContext context)
    {
        var view = new Rect(Bounds.Size);
        context.FillRectangle(Ui.Backdrop, view);
        if (Picture is null || Painter is null)
            return;
        Raster.Placed own = new(Picture, Painter, Origin, new Vector(Zoom, Zoom));
        raster.Draw(this, context, Other is null ? [own] : [own, Place(Other)]);
        foreach (Marks marks in Marks)
            marks.Draw(context, this);
        if (Region is PixelRect region)
            context.DrawRectangle(Mark, ToScreen(region));
        if (Line is var (from, to))
            context.DrawLine(Mark, ToScreen(from), ToScreen(to));
        if (Crosshair is PixelPoint cut)
            context.DrawCrosshair(ToScreen(new Point(cut.X + 0.5, cut.Y + 0.5)), ToScreen(Picture.Bounds));
        ScaleBar?.Draw(context, ToScreen(Picture.Bounds).Intersect(view) is { Width: > 180 } seen ? seen : view, Zoom);
        if (Other is not null)
            DrawFrameOf(Other, context);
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
        Point last = pressed = e.GetPosition(this), start = Clamped(last);
        bool left = e.Properties.IsLeftButtonPressed;
        if (left && IsOnDivider(last))
            dragging = at => Split = Seen(Compared ?? default) is { Width: > 0 } box ? (at.X - box.X) / box.Width : Split;
        else if (left && Tool == Tool.Region)
            dragging = at => Region = Between(start, Clamped(at));
        else if (left && Tool == Tool.Line)
            dragging = at => Line = (start, Clamped(at));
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
        if (Point.Distance(pressed, e.GetPosition(this)) <= LongestClick)
            Clicked?.Invoke(ToPicture(pressed));
        Selected?.Invoke();
    }

    protected override void OnPointerExited(PointerEventArgs e) => Hovered?.Invoke(null);

    private static PixelRect? Between(Point a, Point b) =>
        PixelRect.FromRect(new Rect(a, b).Normalize(), 1) is { Width: > 1, Height: > 1 } region ? region : null;

    private void MoveTo(double zoom, Vector to, bool isFitted = false)
    {
        Zoom = zoom;
        offset = to;
        fitted = isFitted;
        InvalidateVisual();
        Moved?.Invoke();
    }

    // The divider parts what is in sight, so that zooming does not carry it out of the view.
    private Rect Seen(Rect box) => box.Intersect(new Rect(Bounds.Size));

    private double SplitOf(Rect box) => Math.Clamp(Seen(box).X + Split * Seen(box).Width, box.Left, box.Right);

    private bool IsOnDivider(Point at) =>
        Compared is Rect box && Math.Abs(at.X - SplitOf(box)) < DividerGrip && box.Inflate(DividerGrip).Contains(at);

    private Point Clamped(Point at) => new(Math.Clamp(ToPicture(at).X, 0, 2 * Centre.X), Math.Clamp(ToPicture(at).Y, 0, 2 * Centre.Y));

    private Rect ToScreen(PixelRect region) => new(ToScreen(new Point(region.X, region.Y)), ToScreen(new Point(region.Right, region.Bottom)));

    private void Redraw<T>(T _) => InvalidateVisual();

    private Rect InsetOf(Picture picture)
    {
        double zoom = Math.Min(InsetSide, Math.Min(Bounds.Width, Bounds.Height) / 2) / Math.Max(picture.Info.Width, picture.Info.Height);
        return new Rect(Bounds.Width - FitMargin - zoom * picture.Info.Width, FitMargin, zoom * picture.Info.Width, zoom * picture.Info.Height);
    }

    // A result of another size is stretched over the place that it was made from.
    private Raster.Placed Place(Overlay other)
    {
        Rect box = Compared ?? InsetOf(other.Picture);
        Rect side = other.Kind switch
        {
            OverlayKind.Before => box.WithWidth(SplitOf(box) - box.X),
            OverlayKind.After => new Rect(new Point(SplitOf(box), box.Y), box.BottomRight),
            _ => box,
        };
        double zoom = Math.Min(box.Width / other.Picture.Info.Width, box.Height / other.Picture.Info.Height);
        return new Raster.Placed(other.Picture, otherPainter ??= new Painter(other.LookUnder(look!)), box.TopLeft, new Vector(zoom, zoom), side);
    }

    private void DrawFrameOf(Overlay other, DrawingContext context)
    {
        if (Compared is not Rect box)
        {
            Rect inset = InsetOf(other.Picture);
            context.DrawRectangle(Mark, inset);
            context.DrawLabel($"{other.Word}, {other.Picture.Info.Width} × {other.Picture.Info.Height}", inset.TopLeft + new Point(6, 6));
            return;
        }

        Rect seen = Seen(box);
        if (seen.Width == 0)
            return;
        double split = SplitOf(box);
        bool isBefore = other.Kind == OverlayKind.Before;
        if (!isBefore)
            context.DrawRectangle(Mark, box);
        context.DrawLine(Divider, new Point(split, seen.Top), new Point(split, seen.Bottom));
        context.DrawEllipse(Ui.Accent, Divider, new Point(split, seen.Center.Y), 7, 7);
        context.DrawLabel(isBefore ? other.Label : "before", new Point(split - 8, seen.Top + 8), endsThere: true);
        context.DrawLabel(isBefore ? "after" : other.Label, new Point(split + 8, seen.Top + 8));
    }
}
