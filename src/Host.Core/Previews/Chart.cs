namespace Faint.Host.Previews;

/// <summary>One figure of a solve against its iterations, with a rule where the phase changes.</summary>
internal static class Chart
{
    public const int Height = 150;
    private const int Line = 22, Gap = 10;

    public static bool CanShow(IReadOnlyList<double> values) => values.Count > 1 && values.All(double.IsFinite) && values.Any(value => value != 0);

    public static void Draw(Canvas canvas, int left, int top, int width, string title, IReadOnlyList<double> values, IReadOnlyList<int> phases)
    {
        double high = values.Max(), low = values.Min();
        bool logarithmic = low > 0 && high > 300 * low;
        string[] ticks = [.. new[] { high, low }.Select(value => logarithmic || Math.Abs(value) < 0.01 ? $"{value:0.0e0}" : $"{value:G5}")];
        int start = left + Gap + ticks.Max(Canvas.TextWidth), end = left + width, roof = top + Line, floor = top + Height - Line - Gap;
        canvas.Text(left, top, title.Replace('-', ' ') + (logarithmic ? " - log" : ""));
        canvas.Text(left, roof, ticks[0], Colour.Faded);
        canvas.Text(left, floor - Gap, ticks[1], Colour.Faded);
        canvas.Text(start, floor + Gap, "1", Colour.Faded);
        canvas.Text(end - Canvas.TextWidth($"{values.Count}"), floor + Gap, $"{values.Count}", Colour.Faded);
        canvas.Line((start, roof), (start, floor + 3), Colour.Rule);
        canvas.Line((start, floor + 3), (end, floor + 3), Colour.Rule);
        for (int i = 1; i < values.Count; i++)
        {
            if (phases.ElementAtOrDefault(i) == phases.ElementAtOrDefault(i - 1))
                canvas.Line(Point(i - 1), Point(i), Colour.Accent);
            else
                canvas.Line((Point(i).X, roof), (Point(i).X, floor), Colour.Rule);
        }

        (double X, double Y) Point(int i) => (
            double.Lerp(start, end, (double)i / (values.Count - 1)),
            double.Lerp(floor, roof, high == low ? 0.5 : logarithmic ? Math.Log(values[i] / low, high / low) : (values[i] - low) / (high - low)));
    }
}
