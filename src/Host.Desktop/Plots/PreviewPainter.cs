using System.Runtime.InteropServices;
using Faint.Desktop.Viewing;
using Faint.Host.Previews;
using SkiaSharp;

namespace Faint.Desktop.Plots;

/// <summary>The picture of --preview. It needs no display.</summary>
internal sealed class PreviewPainter : IPreviewPainter
{
    private const int Gap = 12, Caption = 24, ChartHeight = 190, UsualSide = 512, LeastPanelWidth = 220, LeastChartWidth = 320, MostChartsAcross = 3;

    public PreviewPainter()
    {
        if (OperatingSystem.IsLinux())
            NativeLibrary.SetDllImportResolver(typeof(SKCanvas).Assembly, (_, _, _) => StandaloneSkia());
    }

    public Frame Draw(Frame before, Frame after, PlaneReport? report)
    {
        int width = Math.Max(before.Info.Width, after.Info.Width), height = Math.Max(before.Info.Height, after.Info.Height);
        int zoom = Math.Max(1, UsualSide / Math.Max(width, height)), panel = Math.Max(width * zoom, LeastPanelWidth);
        int bottom = Gap + Caption + height * zoom + Gap, whole = 2 * panel + 3 * Gap;
        Chart[] charts = report is null ? [] : Charts(report);
        int across = Math.Clamp(2 * panel / LeastChartWidth, 1, Math.Clamp(charts.Length, 1, MostChartsAcross));
        int rows = (charts.Length + across - 1) / across;
        using var sheet = new Sheet(whole, bottom + rows * ChartHeight);

        // Colours share one stretch, so that they keep their balance.
        Layer first = Pooled(before);
        Levels levels = Levels.For(first, isPicture: false), own = Restretch.Between(levels, first, Pooled(after)).Apply(levels);
        Paint(sheet, Gap, "before", before, zoom, levels);
        Paint(sheet, 2 * Gap + panel, own == levels ? "after" : "after, under its own stretch", after, zoom, own);
        int step = (whole - Gap) / across;
        foreach (var (i, chart) in charts.Index())
            sheet.Draw(chart, Gap + i % across * step, bottom + i / across * ChartHeight - Gap / 2, step - Gap, ChartHeight);
        return sheet.ToFrame();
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

    private static Layer Pooled(Frame frame)
    {
        FrameInfo info = frame.Info;
        var pixels = new float[info.Width * info.Height * info.Planes];
        for (int index = 0; index < info.Planes; index++)
            frame.ReadPlane(index).CopyTo(pixels, index * info.Width * info.Height);
        return new Layer(pixels, info.Width, info.Height * info.Planes);
    }

    private static void Paint(Sheet sheet, int left, string title, Frame frame, int zoom, Levels levels)
    {
        sheet.Write(title, left, Gap);
        Picture picture = Picture.Of(frame.With(frame.Info with { IsColour = frame.Info.Channels == 3 }), 0, 0);
        sheet.Draw(picture, Look.For(picture).WithLevels((_, _) => levels), left, Gap + Caption, zoom);
    }
}
