namespace Faint.Imaging.Psfs;

/// <summary>
/// Takes the noise out of a PSF's wings and keeps their light. A kernel cannot be negative, and noise that is merely cut off at zero
/// becomes a halo that may outweigh the core.
/// </summary>
internal static class PsfWings
{
    // A pixel is kept where the mean of it and its eight neighbours is this many times one pixel's noise. Such pixels are seldom negative.
    private const double Bright = 2;

    // A ring's light is believed from this many of its standard errors.
    private const double Significant = 3;

    /// <summary>In each slice, the faint pixels get the mean of their ring about the peak. The pedestal must be off already.</summary>
    public static float[] Smooth(Shape shape, float[] values, PsfOutskirts outskirts)
    {
        int area = shape.Width * shape.Height;
        var (peakX, peakY) = outskirts.Peak;
        int[][] rings = [.. Enumerable.Range(0, area)
            .GroupBy(i => (int)Math.Round(double.Hypot(i % shape.Width - peakX, i / shape.Width - peakY)))
            .OrderBy(ring => ring.Key)
            .Select(ring => ring.ToArray())];
        var smooth = new float[values.Length];
        for (int start = 0; start < values.Length; start += area)
            SmoothSlice(values.AsSpan(start, area), smooth.AsSpan(start, area), shape.Width, rings, outskirts);
        return smooth;
    }

    // Rings are joined, outward, until their light stands out from the noise. What never does is left at zero.
    private static void SmoothSlice(ReadOnlySpan<float> slice, Span<float> smooth, int width, int[][] rings, PsfOutskirts outskirts)
    {
        double noise = outskirts.Scatter, light = 0;
        List<int> joined = [];
        foreach (int[] ring in rings)
        {
            foreach (int i in ring)
            {
                if (LocalMean(slice, width, i) > Bright * noise)
                {
                    smooth[i] = slice[i];
                    continue;
                }

                joined.Add(i);
                light += slice[i];
            }

            // The pedestal's own error is common to all the pixels.
            double error = noise * Math.Sqrt(joined.Count * (1 + (double)joined.Count / outskirts.Samples));
            if (light <= Significant * error)
                continue;
            foreach (int i in joined)
                smooth[i] = (float)(light / joined.Count);
            joined.Clear();
            light = 0;
        }
    }

    // Zero stands for what is past the edge.
    private static double LocalMean(ReadOnlySpan<float> slice, int width, int pixel)
    {
        var (row, column) = Math.DivRem(pixel, width);
        double sum = 0;
        for (int y = Math.Max(row - 1, 0); y <= Math.Min(row + 1, slice.Length / width - 1); y++)
        {
            for (int x = Math.Max(column - 1, 0); x <= Math.Min(column + 1, width - 1); x++)
                sum += slice[y * width + x];
        }

        return sum / 9;
    }
}
