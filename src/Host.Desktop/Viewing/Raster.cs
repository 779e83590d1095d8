using Avalonia.Media.Imaging;
using Avalonia.Platform;

namespace Faint.Desktop.Viewing;

/// <summary>Pictures painted in the screen's own pixels, so that a dense screen shows more of them and no blur.</summary>
internal sealed class Raster : IDisposable
{
    private WriteableBitmap? screen;

    public unsafe void Draw(Control owner, DrawingContext context, params IEnumerable<Placed> pictures)
    {
        double density = owner.Density();
        var size = Avalonia.PixelSize.FromSize(owner.Bounds.Size.Inflate(new Thickness(0, 0, 1, 1)), density);
        if (screen?.PixelSize != size)
        {
            screen?.Dispose();
            screen = new WriteableBitmap(size, new Vector(96, 96), PixelFormat.Bgra8888, AlphaFormat.Premul);
        }

        using (ILockedFramebuffer buffer = screen.Lock())
        {
            int pitch = buffer.RowBytes / sizeof(uint);
            var pixels = new Span<uint>((void*)buffer.Address, pitch * size.Height);
            pixels.Clear();
            foreach (Placed placed in pictures)
            {
                PixelRect clip = placed.Clip is Rect part ? PixelRect.FromRect(part, density).Intersect(new PixelRect(size)) : new PixelRect(size);
                placed.Painter.Paint(placed.Picture, placed.Origin * density, placed.Zoom * density, clip, pixels, pitch);
            }
        }

        context.DrawImage(screen, new Rect(size.ToSize(1)), new Rect(size.ToSize(density)));
    }

    public void Dispose()
    {
        screen?.Dispose();
        screen = null;
    }

    /// <summary>A picture with its corner and its zoom, in units of layout.</summary>
    internal readonly record struct Placed(Picture Picture, Painter Painter, Point Origin, Vector Zoom, Rect? Clip = null);
}
