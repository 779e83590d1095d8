using System.Runtime.InteropServices;
using Faint.Desktop.Viewing;
using Faint.Host.Previews;
using SkiaSharp;

namespace Faint.Desktop.Plots;

/// <summary>The picture of --preview. It needs no display.</summary>
internal sealed class PreviewPainter : IPreviewPainter
{
    private const int Gap = 12, Caption = 24, ChartHeight = 190, UsualSide = 512, LeastPanelWidth = 220, LeastChartWidth = 320, MostChartsAcross = 3;
    private const float FontSize = 14;

    private static readonly SKColor Paper = new(24, 26, 30), Ink = new(215, 218, 224);

    public PreviewPainter()
    {
        if (OperatingSystem.IsLinux())
            NativeLibrary.SetDllImportResolver(typeof(SKCanvas).Assembly, (_, _, _) => StandaloneSkia());
    }

    public Frame Draw(Frame before, Frame after, PlaneReport? report)
    {
        int width = Math.Max(before.Info.Width, after.Info.Width), height = Math.Max(before.Info.Height, after.Info.Height);
        int zoom = Math.Max(1, UsualSide / Math.Max(width, height)), panel = Math.Max(width * zoom, LeastPanelWidth);
        int bottom = Gap + Caption + height * zoom + Gap;
        Chart[] charts = report is null ? [] : Charts(report);
        int across = Math.Clamp(2 * panel / LeastChartWidth, 1, Math.Clamp(charts.Length, 1, MostChartsAcross));
        int rows = (charts.Length + across - 1) / across;
        using var sheet = new SKBitmap(2 * panel + 3 * Gap, bottom + rows * ChartHeight, SKColorType.Bgra8888, SKAlphaType.Premul);
        using var canvas = new SKCanvas(sheet);
        canvas.Clear(Paper);

        // Colours share one stretch, so that they keep their balance.
        Layer first = Pooled(before);
        Levels levels = Levels.For(first, isPicture: false), own = Restretch.Between(levels, first, Pooled(after)).Apply(levels);
        Paint(sheet, canvas, Gap, "before", before, zoom, levels);
        Paint(sheet, canvas, 2 * Gap + panel, own == levels ? "after" : "after, under its own stretch", after, zoom, own);
        foreach (var (i, chart) in charts.Index())
        {
            int step = (sheet.Width - Gap) / across;
            using SKBitmap drawn = chart.Draw(step - Gap, ChartHeight, fontSize: FontSize - 1);
            canvas.DrawBitmap(drawn, Gap + i % across * step, bottom + i / across * ChartHeight - Gap / 2);
        }

        return ToFrame(sheet);
    }

    private static nint StandaloneSkia()
    {
        string folder = Path.GetDirectoryName(typeof(PreviewPainter).Assembly.Location)!;
        string platform = $"linux-{RuntimeInformation.ProcessArchitecture}".ToLowerInvariant();
        return NativeLibrary.Load(Path.Combine(folder, "runtimes", platform, "standalone", "libSkiaSharp.so"));
    }

    private static Chart[] Charts(PlaneReport report) =>
    [
        .. report.Series.Prepend(KeyValuePair.Create("objective", report.Objective))
            .Where(curve => curve.Value.Count > 1 && curve.Value.All(double.IsFinite) && curve.Value.Any(value => value != 0))
            .Select(curve => Chart.OfSolve(curve.Key, curve.Value, report.Phases)),
    ];

    private static Layer Pooled(Frame frame) =>
        new([.. Enumerable.Range(0, frame.Info.Planes).SelectMany(frame.ReadPlane)], frame.Info.Width, frame.Info.Height * frame.Info.Planes);

    private static void Paint(SKBitmap sheet, SKCanvas canvas, int left, string title, Frame frame, int zoom, Levels levels)
    {
        using var font = new SKFont(Typefaces.Regular, FontSize);
        using var pen = new SKPaint { Color = Ink, IsAntialias = true };
        canvas.DrawText(title, left, Gap + FontSize, SKTextAlign.Left, font, pen);
        Picture picture = Picture.Of(frame.With(frame.Info with { IsColour = frame.Info.Channels == 3 }), 0, 0);
        Look look = Look.For(picture).WithLevels((_, _) => levels);
        new Painter(look).Paint(picture, new Point(left, Gap + Caption), new Vector(zoom, zoom), new PixelRect(0, 0, sheet.Width, sheet.Height),
            MemoryMarshal.Cast<byte, uint>(sheet.GetPixelSpan()), sheet.RowBytes / sizeof(uint));
    }

    private static Frame ToFrame(SKBitmap sheet)
    {
        const int Red = 2;
        byte[] pixels = sheet.Bytes;
        var info = new FrameInfo(sheet.Width, sheet.Height) { Channels = 3, IsColour = true, IntegerBits = 8 };
        return Frame.Lazy(info, channel => [.. Enumerable.Range(0, info.Width * info.Height).Select(i => (float)pixels[4 * i + Red - channel])]);
    }
}
