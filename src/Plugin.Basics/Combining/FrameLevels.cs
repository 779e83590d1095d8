namespace Faint.Basics.Combining;

/// <summary>
/// Each frame as offset + scale · the mean of all the frames. The sky brightens and the twilight fades from one frame to the next, and
/// neither is an outlier. The offsets sum to 0, and the scales average 1.
/// </summary>
internal sealed record FrameLevels(float[] Offsets, float[] Scales)
{
    // The scale is the ratio of the contrast between the darkest and the brightest fifth. It is 1 unless that differs by four errors.
    private const int Fifths = 5, FewestPixels = 50;
    private const double Significance = 4, LeastScale = 0.1;

    public static FrameLevels Of(float[][] sample, int frames)
    {
        double[] offsets = new double[frames], scales = [.. Enumerable.Repeat(1.0, frames)];
        (float[] Values, float Mean)[] pixels =
            [.. sample.Select(values => (values, Mean: values.Where(float.IsFinite).Average())).OrderBy(pixel => pixel.Mean)];
        for (int frame = 0; frame < frames; frame++)
        {
            (float Mean, float Excess)[] own =
                [.. pixels.Where(pixel => float.IsFinite(pixel.Values[frame])).Select(pixel => (pixel.Mean, pixel.Values[frame] - pixel.Mean))];
            if (own.Length < FewestPixels)
                continue;
            double slope = Slope(own[..(own.Length / Fifths)], own[^(own.Length / Fifths)..]);
            scales[frame] = Math.Max(1 + slope, LeastScale);
            offsets[frame] = Statistics.TrimmedMean(own.Select(pixel => (float)(pixel.Excess - (scales[frame] - 1) * pixel.Mean)));
        }

        double meanOffset = offsets.Average(), meanScale = scales.Average();
        return new FrameLevels(
            [.. offsets.Select((offset, frame) => (float)(offset - meanOffset * scales[frame] / meanScale))],
            Array.ConvertAll(scales, scale => (float)(scale / meanScale)));
    }

    /// <summary>A frame's value on the scale of the mean.</summary>
    public float Levelled(float value, int frame) => (value - Offsets[frame]) / Scales[frame];

    private static double Slope((float Mean, float Excess)[] dark, (float Mean, float Excess)[] bright)
    {
        double contrast = Statistics.TrimmedMean(bright.Select(pixel => pixel.Mean)) - Statistics.TrimmedMean(dark.Select(pixel => pixel.Mean));
        double rise = Statistics.TrimmedMean(bright.Select(pixel => pixel.Excess)) - Statistics.TrimmedMean(dark.Select(pixel => pixel.Excess));
        double error = double.Hypot(Error(dark), Error(bright));
        return contrast > Significance * error && Math.Abs(rise) > Significance * error && error > 0 ? rise / contrast : 0;
    }

    // The outer deciles of Gaussian noise are 2.56 standard deviations apart. Unlike the quartiles, they also see sparse counts.
    private static double Error((float Mean, float Excess)[] pixels)
    {
        const double DecileRange = 2.56;
        float[] excess = [.. pixels.Select(pixel => pixel.Excess).Order()];
        return (excess[^(1 + excess.Length / 10)] - excess[excess.Length / 10]) / DecileRange / Math.Sqrt(pixels.Length);
    }
}
