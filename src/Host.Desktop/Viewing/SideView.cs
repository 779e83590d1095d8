using Avalonia.Input;

namespace Faint.Desktop.Viewing;

/// <summary>A cut along the depth of a stack, in line with the viewer: under it through a row, or beside it through a column.</summary>
internal sealed class SideView : Control, IDisposable
{
    private const double Inset = 4;

    private readonly Display display;
    private readonly bool isUnder;
    private readonly Raster raster = new();
    private (double Start, double Zoom)? held;

    public SideView(Display display, bool isUnder)
    {
        this.display = display;
        this.isUnder = isUnder;
        Name = isUnder ? "xz" : "yz";
        ClipToBounds = true;
        display.Changed += InvalidateVisual;
        display.Viewer.Moved += InvalidateVisual;
    }

    public Picture? Picture => isUnder ? display.Sections?.Row : display.Sections?.Column;

    /// <summary>
    /// Where the first plane starts, and the length of each. Slices keep their true distance, and the view scrolls to the current one.
    /// Time fills the view. Nothing moves during a drag.
    /// </summary>
    private (double Start, double Zoom) Along
    {
        get
        {
            Depth depth = display.Depth;
            double room = (isUnder ? Bounds.Height : Bounds.Width) - 2 * Inset, zoom = depth.Spacing * display.Viewer.Zoom ?? room / depth.Length;
            double start = Math.Clamp(room / 2 - (display.Step + 0.5) * zoom, Math.Min(room - depth.Length * zoom, 0), 0);
            return held ?? (Inset + start, zoom);
        }
    }

    public override void Render(DrawingContext context)
    {
        context.FillRectangle(Ui.Backdrop, new Rect(Bounds.Size));
        if (Picture is not { } picture || display.Viewer is not { Painter: { } painter, Crosshair: PixelPoint cut } viewer)
            return;
        var (start, zoom) = Along;
        Point origin = Join(viewer.Origin, start);
        Vector scale = Join(new Point(viewer.Zoom, viewer.Zoom), zoom);
        raster.Draw(this, context, new Raster.Placed(picture, painter, origin, scale));
        context.DrawCrosshair(
            Join(viewer.ToScreen(new Point(cut.X + 0.5, cut.Y + 0.5)), start + (display.Step + 0.5) * zoom),
            new Rect(origin, new Size(scale.X * picture.Info.Width, scale.Y * picture.Info.Height)));
        context.DrawLabel($"{(isUnder ? 'x' : 'y')}{display.Depth.Letter}",
            new Point(Math.Max(origin.X, 0) + Inset, Math.Max(origin.Y, 0) + Inset));
    }

    public void Dispose() => raster.Dispose();

    protected override void OnPointerPressed(PointerPressedEventArgs e)
    {
        if (Picture is not null)
            held = Along;
        OnPointerMoved(e);
    }

    protected override void OnPointerMoved(PointerEventArgs e)
    {
        if (held is not var (start, zoom) || display.Viewer.Crosshair is not PixelPoint cut)
            return;
        Point at = e.GetPosition(this), pixel = display.Viewer.ToPicture(at);
        display.StepTo((int)Math.Floor(((isUnder ? at.Y : at.X) - start) / zoom));
        display.CutThrough(isUnder ? new Point(pixel.X, cut.Y) : new Point(cut.X, pixel.Y));
    }

    protected override void OnPointerReleased(PointerReleasedEventArgs e)
    {
        held = null;
        InvalidateVisual();
    }

    // The viewer's coordinate on the axis that they share, and this one along the depth.
    private Point Join(Point shared, double along) => isUnder ? shared.WithY(along) : shared.WithX(along);
}
