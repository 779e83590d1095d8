namespace Faint.Host.Previews;

/// <summary>--preview: the frame before and after, under one stretch, above the curves of the solve.</summary>
internal static class Preview
{
    private const int Gap = 12, Caption = 24, LeastPanelWidth = 220, LeastChartWidth = 320, MostSamples = 300_000;

    /// <summary>The planes shown: the middle slice of the first time point, in colour or else its first channel.</summary>
    public static int[] Planes(FrameInfo info) => [.. Enumerable.Range(info.Slices / 2 * info.Channels, info.IsColour ? 3 : 1)];

    public static Frame Excerpt(Frame frame) => new Excerpt(frame.Info).Of(frame);

    public static Frame Draw(Frame before, Frame after, PlaneReport? report)
    {
        int width = Math.Max(before.Info.Width, after.Info.Width), height = Math.Max(before.Info.Height, after.Info.Height);
        int zoom = Math.Max(1, 512 / Math.Max(width, height)), panel = Math.Max(width * zoom, LeastPanelWidth);
        int bottom = Gap + Caption + height * zoom + Gap;
        (string Title, IReadOnlyList<double> Values)[] curves = report is null ? []
            : [.. report.Series.Select(pair => (pair.Key, pair.Value)).Prepend(("objective", report.Objective))
            .Where(curve => Chart.CanShow(curve.Item2))];
        int across = Math.Clamp(2 * panel / LeastChartWidth, 1, Math.Clamp(curves.Length, 1, 3)), step = (2 * panel + 3 * Gap) / across;
        var canvas = new Canvas(2 * panel + 3 * Gap, bottom + (curves.Length + across - 1) / across * (Chart.Height + Gap));
        Func<float, float> stretch = Stretch(before, after);
        Paint(canvas, Gap, "before", before, zoom, stretch);
        Paint(canvas, 2 * Gap + panel, "after", after, zoom, stretch);
        foreach (var (i, curve) in curves.Index())
            Chart.Draw(canvas, Gap + i % across * step, bottom + i / across * (Chart.Height + Gap), step - 3 * Gap, curve.Title, curve.Values,
                report!.Phases);
        return canvas.ToFrame();
    }

    // An asinh curve between the extreme percentiles, bent until the median is a dark grey: linear for cells, strong for stars.
    private static Func<float, float> Stretch(params Frame[] frames)
    {
        int stride = frames.Sum(frame => frame.Info.Width * frame.Info.Height * frame.Info.Planes) / MostSamples | 1;
        float[] sorted = [.. frames.SelectMany(frame => Enumerable.Range(0, frame.Info.Planes).SelectMany(frame.ReadPlane))
            .Where((value, i) => i % stride == 0 && float.IsFinite(value))];
        Array.Sort(sorted);
        if (sorted.Length == 0 || sorted[0] == sorted[^1])
            return _ => 128;
        double low = At(0.002), span = (At(0.9995) > low ? At(0.9995) : sorted[^1]) - low, bend = 0.1;
        while (bend < 300 && Curve(At(0.5)) < 0.15 && Curve(At(0.9)) < 0.45)
            bend *= 1.2;
        return value => float.IsNaN(value) ? 0 : (float)(255 * Curve(value));

        double At(double share) => sorted[(int)(share * (sorted.Length - 1))];

        double Curve(double value) => Math.Asinh(bend * Math.Clamp((value - low) / span, 0, 1)) / Math.Asinh(bend);
    }

    private static void Paint(Canvas canvas, int left, string title, Frame frame, int zoom, Func<float, float> stretch)
    {
        canvas.Text(left, Gap, title);
        for (int y = 0; y < frame.Info.Height; y++)
        {
            float[][] rows = [.. Enumerable.Range(0, 3).Select(channel => frame.ReadRows(channel % frame.Info.Planes, y, 1))];
            for (int x = 0; x < frame.Info.Width; x++)
            {
                var colour = new Colour(stretch(rows[0][x]), stretch(rows[1][x]), stretch(rows[2][x]));
                canvas.Fill(left + x * zoom, Gap + Caption + y * zoom, zoom, zoom, colour);
            }
        }
    }
}
