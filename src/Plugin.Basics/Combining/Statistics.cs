namespace Faint.Basics.Combining;

/// <summary>Robust figures of a few values. Each may reorder them.</summary>
internal static class Statistics
{
    /// <summary>The standard deviation of Gaussian noise over its median absolute deviation.</summary>
    public const float SigmaPerMad = 1.4826f;

    /// <summary>Moves the finite values to the front, and counts them.</summary>
    public static int KeepFinite(Span<float> values)
    {
        int count = 0;
        foreach (float value in values)
        {
            if (float.IsFinite(value))
                values[count++] = value;
        }

        return count;
    }

    /// <summary>Leaves the values sorted.</summary>
    public static float Median(Span<float> values)
    {
        values.Sort();
        return (float)(((double)values[(values.Length - 1) / 2] + values[values.Length / 2]) / 2);
    }

    /// <summary>The standard deviation from the median absolute deviation. It overwrites the values.</summary>
    public static float Scatter(Span<float> values, float median)
    {
        foreach (ref float value in values)
            value = Math.Abs(value - median);
        return SigmaPerMad * Median(values);
    }

    /// <summary>The mean without the highest and the lowest tenth.</summary>
    public static double TrimmedMean(IEnumerable<float> values)
    {
        float[] sorted = [.. values.Order()];
        int tenth = sorted.Length / 10;
        return sorted[tenth..^tenth].Average(value => (double)value);
    }
}
