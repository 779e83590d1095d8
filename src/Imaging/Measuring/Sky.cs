namespace Faint.Imaging.Measuring;

/// <summary>Estimates the background: a level that the scene stays above, so that no ring around a star can dig below it.</summary>
internal static class Sky
{
    private const int Side = 8;

    /// <summary>
    /// A count a little under the darkest part of a plane, and at least <paramref name="dark"/>. The gap leaves the noise room
    /// to average out, and grows where the dark parts vary, since deblurring then rightly deepens them. A slope is first replaced
    /// by the level.
    /// </summary>
    public static double Estimate(Shape shape, float[] counts, double dark, float[]? slope = null, double level = 0)
    {
        int across = (shape.Width + Side - 1) / Side;
        var blocks = new (double Sum, int Count)[across * ((shape.Height + Side - 1) / Side)];
        for (int y = 0, i = 0; y < shape.Height; y++)
        {
            for (int x = 0; x < shape.Width; x++, i++)
            {
                ref var block = ref blocks[y / Side * across + x / Side];
                if (float.IsFinite(counts[i]))
                    block = (block.Sum + counts[i] + (level - slope?[i] ?? 0), block.Count + 1);
            }
        }

        double[] means = [.. blocks.Where(block => block.Count >= Side * Side / 2).Select(block => block.Sum / block.Count).Order()];
        if (means.Length < 4)
            return dark;

        // A few blocks lie low by chance; one that lies lower than chance allows is truly dark.
        double low = Math.Min(means[means.Length / 100], means[0] + 4 * Math.Sqrt(Math.Max(means[0], 0)) / Side);
        double gap = Math.Max(
            Math.Min(0.1 * (low - dark), Math.Sqrt(Math.Max(low, 0))), 2 * (means[means.Length / 4] - low) - Math.Sqrt(Math.Max(low, 0)) / 4);
        return Math.Max(low - Math.Max(gap, 0), dark);
    }
}
