using Avalonia.Media.Imaging;
using Avalonia.Platform;
using SkiaSharp;

namespace Faint.Desktop.Plots;

/// <summary>A chart in the window. It is drawn in the background and kept, so that it costs nothing while the image is panned.</summary>
internal sealed class ChartView : Border
{
    private readonly Newest drawing = new();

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
        var old = (Background as ImageBrush)?.Source as Bitmap;
        var drawn = new Bitmap(PixelFormat.Bgra8888, AlphaFormat.Premul, picture.GetPixels(), size, new Vector(96, 96), picture.RowBytes);
        Background = new ImageBrush(drawn) { Stretch = Stretch.Fill };
        old?.Dispose();
    }
}
