using System.Runtime.InteropServices;
using Faint.Desktop.Viewing;
using SkiaSharp;

namespace Faint.Desktop.Plots;

/// <summary>A dark page for pictures, captions and charts, which becomes an RGB frame.</summary>
internal sealed class Sheet : IDisposable
{
    public const float FontSize = 14;

    private static readonly SKColor Paper = new(24, 26, 30), Ink = new(215, 218, 224);

    private readonly SKBitmap page;
    private readonly SKCanvas canvas;

    public Sheet(int width, int height)
    {
        page = new SKBitmap(width, height, SKColorType.Bgra8888, SKAlphaType.Premul);
        canvas = new SKCanvas(page);
        canvas.Clear(Paper);
    }

    public void Write(string text, int left, int top)
    {
        using var font = new SKFont(Typefaces.Regular, FontSize);
        using var pen = new SKPaint { Color = Ink, IsAntialias = true };
        canvas.DrawText(text, left, top + FontSize, SKTextAlign.Left, font, pen);
    }

    public void Draw(Chart chart, int left, int top, int width, int height)
    {
        using SKBitmap drawn = chart.Draw(width, height, fontSize: FontSize - 1);
        canvas.DrawBitmap(drawn, left, top);
    }

    public void Draw(Picture picture, Look look, int left, int top, int zoom) => new Painter(look).Paint(
        picture, new Point(left, top), new Vector(zoom, zoom), new PixelRect(0, 0, page.Width, page.Height),
        MemoryMarshal.Cast<byte, uint>(page.GetPixelSpan()), page.RowBytes / sizeof(uint));

    public Frame ToFrame()
    {
        const int Red = 2;
        byte[] pixels = page.Bytes;
        var info = new FrameInfo(page.Width, page.Height) { Channels = 3, IsColour = true, IntegerBits = 8 };
        return Frame.Lazy(info, channel => [.. Enumerable.Range(0, info.Width * info.Height).Select(i => (float)pixels[4 * i + Red - channel])]);
    }

    public void Dispose()
    {
        canvas.Dispose();
        page.Dispose();
    }
}
