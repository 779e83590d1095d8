namespace Faint.Host.Previews;

/// <summary>--preview: the frame before and after, under one stretch, above the curve of the objective.</summary>
internal static class Preview
{
    private const int Gap = 12, Caption = 24, LargestPanel = 768, LeastPanelWidth = 220, PlotHeight = 130;

    /// <summary>The planes shown: the middle slice of the first time point, in colour or else its first channel.</summary>
    public static int[] Planes(FrameInfo info) => [.. Enumerable.Range(info.Slices / 2 * info.Channels, info.IsColour ? 3 : 1)];

    /// <summary>The planes shown, top row first. A large frame gives its middle, since shrinking would hide both noise and blur.</summary>
    public static Frame Excerpt(Frame frame)
    {
        FrameInfo info = frame.Info;
        Frame upright = frame.InRowOrder(RowOrder.TopDown);
        int width = Math.Min(info.Width, LargestPanel), height = Math.Min(info.Height, LargestPanel);
        int corner = (info.Height - height) / 2 * info.Width + (info.Width - width) / 2;
        float[][] planes = [.. Planes(info).Select(upright.ReadPlane).Select(plane =>
            Enumerable.Range(0, width * height).Select(i => plane[corner + i / width * info.Width + i % width]).ToArray())];
        return Frame.Of(new FrameInfo(width, height) { Channels = planes.Length }, planes);
    }

    public static Frame Draw(Frame before, Frame after, IReadOnlyList<double> objective)
    {
        int width = Math.Max(before.Info.Width, after.Info.Width), height = Math.Max(before.Info.Height, after.Info.Height);
        int zoom = Math.Max(1, 512 / Math.Max(width, height)), panel = Math.Max(width * zoom, LeastPanelWidth);
        int bottom = Gap + Caption + height * zoom + Gap;
        bool plot = objective.Count > 1 && objective.All(double.IsFinite);
        var canvas = new Canvas(2 * panel + 3 * Gap, bottom + (plot ? 2 * Caption + PlotHeight + Gap : 0));
        Func<float, float> stretch = Stretch(before, after);
        Paint(canvas, Gap, "before", before, zoom, stretch);
        Paint(canvas, 2 * Gap + panel, "after", after, zoom, stretch);
        if (plot)
            Plot(canvas, bottom, 2 * panel + Gap, objective);
        return canvas.ToFrame();
    }

    // An asinh curve between the extreme percentiles, bent until the median is a dark grey: linear for cells, strong for stars.
    private static Func<float, float> Stretch(params Frame[] frames)
    {
        float[] sorted = [.. frames.SelectMany(frame => Enumerable.Range(0, frame.Info.Planes).SelectMany(frame.ReadPlane)).Where(float.IsFinite)];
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
        float[][] planes = [.. Enumerable.Range(0, 3).Select(channel => frame.ReadPlane(channel % frame.Info.Planes))];
        for (int i = 0; i < planes[0].Length; i++)
        {
            var colour = new Colour(stretch(planes[0][i]), stretch(planes[1][i]), stretch(planes[2][i]));
            canvas.Fill(left + i % frame.Info.Width * zoom, Gap + Caption + i / frame.Info.Width * zoom, zoom, zoom, colour);
        }
    }

    private static void Plot(Canvas canvas, int top, int width, IReadOnlyList<double> objective)
    {
        double high = objective.Max(), low = objective.Min();
        string[] ticks = [$"{high:G6}", $"{low:G6}", $"iteration {objective.Count}"];
        int left = 2 * Gap + ticks[..2].Max(Canvas.TextWidth), right = Gap + width, roof = top + Caption, floor = roof + PlotHeight;
        canvas.Text(Gap, top, "objective");
        canvas.Text(Gap, roof, ticks[0]);
        canvas.Text(Gap, floor - Gap, ticks[1]);
        canvas.Text(left, floor + Gap, "1");
        canvas.Text(right - Canvas.TextWidth(ticks[2]), floor + Gap, ticks[2]);
        canvas.Line((left, roof), (left, floor + 3), Colour.Rule);
        canvas.Line((left, floor + 3), (right, floor + 3), Colour.Rule);
        for (int i = 1; i < objective.Count; i++)
            canvas.Line(Point(i - 1), Point(i), Colour.Accent);

        (double, double) Point(int i) =>
            (double.Lerp(left, right, (double)i / (objective.Count - 1)), floor - (high > low ? (objective[i] - low) / (high - low) * PlotHeight : 0));
    }
}
