using Avalonia.Media.Imaging;
using Avalonia.Platform;
using SkiaSharp;

namespace Faint.Desktop.Plots;

/// <summary>A chart in the window. It is drawn in the background and kept, so that it costs nothing while the image is panned.</summary>
internal sealed class ChartView : Control
{
    private readonly Newest drawing = new();
    private Bitmap? drawn;

    public ChartView()
    {
        Height = 170;
        IsVisible = false;
    }

    /// <summary>It is hidden while there is nothing to draw.</summary>
    public Chart? Chart
    {
        get;
        set
        {
            field = value;
            IsVisible = value is { IsEmpty: false };
            drawing.Run(Draw);
        }
    }

    public Task Drawing => drawing.Done;

    public override void Render(DrawingContext context)
    {
        if (drawn is not null)
            context.DrawImage(drawn, new Rect(drawn.PixelSize.ToSize(1)), new Rect(Bounds.Size));
    }

    protected override void OnSizeChanged(SizeChangedEventArgs e)
    {
        base.OnSizeChanged(e);
        drawing.Run(Draw);
    }

    private async Task Draw()
    {
        double density = this.Density();
        var size = Avalonia.PixelSize.FromSize(Bounds.Size, density);
        if (Chart is not { IsEmpty: false } chart || size.Width == 0 || size.Height == 0)
            return;
        using SKBitmap picture = await Task.Run(() => chart.Draw(size.Width, size.Height, density));
        drawn?.Dispose();
        drawn = new Bitmap(PixelFormat.Bgra8888, AlphaFormat.Premul, picture.GetPixels(), size, new Vector(96, 96), picture.RowBytes);
        InvalidateVisual();
    }
}
