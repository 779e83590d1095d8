namespace Faint.Imaging.Measuring;

internal static class Brightness
{
    private const int Side = 5;

    /// <summary>The highlight of a group's counts, over its darkest sky.</summary>
    public static double AboveSky(Measurement measured)
    {
        var (width, height, channels) = measured.Seen.Shape;
        return Highlight(new Shape(width, height * channels), measured.Seen.Counts) - (measured.Sky.Map?.Min() ?? measured.Sky.Level);
    }

    /// <summary>The tile of about this many values that holds the most light.</summary>
    public static Tile BrightestTile(Observation seen, int values)
    {
        Shape whole = seen.Shape;
        int side = Math.Max((int)Math.Sqrt(values / whole.Channels), 64);
        var shape = new Shape(Math.Min(side, whole.Width), Math.Min(side, whole.Height), whole.Channels);
        return Places(whole, shape).MaxBy(tile => Observation.Flux(tile.Cut(seen.Counts, whole)))!;
    }

    /// <summary>Tiles of one shape all over the whole, which overlap by half.</summary>
    public static IEnumerable<Tile> Places(Shape whole, Shape shape)
    {
        return from y in Starts(whole.Height, shape.Height) from x in Starts(whole.Width, shape.Width) select Tile.At(x, y, shape);

        static IEnumerable<int> Starts(int length, int part) =>
            Enumerable.Range(0, 2 * length / part).Select(i => Math.Min(i * part / 2, length - part)).Distinct();
    }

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
