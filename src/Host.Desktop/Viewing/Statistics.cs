namespace Faint.Desktop.Viewing;

/// <summary>Of the pixels of a region that have a value. The standard deviation is that of a sample.</summary>
internal sealed record Statistics(int Count, double Sum, double Deviation, float Least, float Median, float Greatest)
{
    public double Mean => Sum / Count;

    /// <summary>Null where no pixel has a value.</summary>
    public static Statistics? Of(Picture picture, int channel, PixelRect region)
    {
        List<float> values = new(region.Width * region.Height);
        for (int y = region.Y; y < region.Bottom; y++)
        {
            for (int x = region.X; x < region.Right; x++)
            {
                if (picture.Value(channel, x, y) is var value && float.IsFinite(value))
                    values.Add(value);
            }
        }

        if (values.Count == 0)
            return null;
        values.Sort();
        double sum = values.Sum(value => (double)value), mean = sum / values.Count;
        double variance = values.Sum(value => (value - mean) * (value - mean)) / Math.Max(values.Count - 1, 1);
        float median = (values[(values.Count - 1) / 2] + values[values.Count / 2]) / 2;
        return new Statistics(values.Count, sum, Math.Sqrt(variance), values[0], median, values[^1]);
    }
}
