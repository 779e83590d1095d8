namespace Faint.Imaging;

/// <summary>A part of a plane. It is computed over Left, Top and Shape, and only its core is kept.</summary>
internal sealed record Tile(int Left, int Top, Shape Shape, Range CoreX, Range CoreY)
{
    /// <summary>The tile's pixels. Past the plane's edge, where only a periodic tile goes, they come from the opposite one.</summary>
    public float[] Cut(float[] plane, Shape whole)
    {
        if (Shape == whole && Left == 0 && Top == 0)
            return plane;
        var pixels = new float[Shape.Length];
        for (int y = 0; y < Shape.Height * Shape.Channels; y++)
        {
            int row = (y / Shape.Height * whole.Height + Wrap(Top + y % Shape.Height, whole.Height)) * whole.Width;
            for (int x = 0; x < Shape.Width; x++)
                pixels[y * Shape.Width + x] = plane[row + Wrap(Left + x, whole.Width)];
        }

        return pixels;

        static int Wrap(int value, int period) => (value % period + period) % period;
    }

    public void Paste(float[] pixels, float[] plane, Shape whole)
    {
        foreach (var (from, to, length) in CoreRows(whole))
            Array.Copy(pixels, from, plane, to, length);
    }

    /// <summary>Where each row of the core starts in the tile and in the whole.</summary>
    public IEnumerable<(int InTile, int InWhole, int Length)> CoreRows(Shape whole)
    {
        var (x, width) = CoreX.GetOffsetAndLength(whole.Width);
        for (int channel = 0; channel < Shape.Channels; channel++)
        {
            for (int y = CoreY.Start.Value; y < CoreY.End.Value; y++)
                yield return ((channel * Shape.Height + y - Top) * Shape.Width + x - Left, (channel * whole.Height + y) * whole.Width + x, width);
        }
    }
}

/// <summary>Divides a plane into the fewest overlapping tiles that fit in memory.</summary>
internal static class Tiling
{
    // The runtime and the plugins; and the planes that are held whole, from the input to the result.
    private const long FixedBytes = 150L << 20, BytesPerPlanePixel = 24;

    /// <exception cref="BadInputException">Not even the smallest tiles fit.</exception>
    public static List<Tile> Plan(Shape plane, int overlap, bool periodic, int bytesPerPixel, long memory)
    {
        long held = FixedBytes + BytesPerPlanePixel * plane.Length, pixels = (memory - held) / bytesPerPixel;
        if (plane.Length <= pixels)
            return [new Tile(0, 0, plane, ..plane.Width, ..plane.Height)];

        long least = Math.Min((plane.Channels > 3 ? 9L : 16L) * overlap * overlap * plane.Channels, plane.Length);
        if (pixels < least)
        {
            double needed = Math.Ceiling((held + least * bytesPerPixel) / (double)(1 << 20));
            throw new BadInputException($"a {plane.Width} x {plane.Height} plane needs at least {needed} MB here; pass --memory {needed}MB or more");
        }

        int side = (int)Math.Sqrt(pixels / plane.Channels);
        return [.. from y in Divide(plane.Height, side, overlap, periodic)
                   from x in Divide(plane.Width, side, overlap, periodic)
                   select new Tile(x.Start, y.Start, new Shape(x.Length, y.Length, plane.Channels), x.Core, y.Core)];
    }

    private static IEnumerable<(int Start, int Length, Range Core)> Divide(int length, int side, int overlap, bool periodic)
    {
        int core = Math.Max(side - 2 * overlap, overlap), count = length <= side && !periodic ? 1 : (length + core - 1) / core;
        for (long i = 0; i < count; i++)
        {
            int from = (int)(length * i / count), to = (int)(length * (i + 1) / count);

            // Starts are multiples of 16, so that a network's coarse scales fall on the same pixels in every tile.
            int start = (periodic ? from - overlap : Math.Max(from - overlap, 0)) & ~15;
            yield return (start, (periodic ? to + overlap : Math.Min(to + overlap, length)) - start, from..to);
        }
    }
}
