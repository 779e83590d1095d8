namespace Faint.Imaging;

internal static class Brightness
{
    private const int Side = 5;

    /// <summary>
    /// The level of a plane's brightest part: its highest mean over 5×5 pixels, which noise raises about as much as blur lowers it.
    /// </summary>
    public static double Highlight(Shape shape, float[] plane)
    {
        int across = Math.Min(Side, shape.Width), down = Math.Min(Side, shape.Height);
        double highest = 0;
        for (int y = 0; y + down <= shape.Height; y += 2)
        {
            for (int x = 0; x + across <= shape.Width; x += 2)
            {
                double sum = 0;
                for (int row = y; row < y + down; row++)
                {
                    foreach (float value in plane.AsSpan(row * shape.Width + x, across))
                        sum += float.IsFinite(value) ? value : 0;
                }

                highest = Math.Max(highest, sum / (across * down));
            }
        }

        return highest;
    }
}
