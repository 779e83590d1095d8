using Faint.Bregman.Operators;

namespace Faint.Imaging.Tiles;

/// <summary>A tile along one axis. It is computed over Length pixels from Start, and only its core, From to To, is kept.</summary>
internal readonly record struct Stretch(int Start, int Length, int From, int To)
{
    public static Stretch Of(int start, int length) => new(start, length, start, start + length);

    /// <summary>A core, with as much of an overlap on each side as the whole length has.</summary>
    public static Stretch Around(int from, int to, int overlap, int whole) =>
        new(Math.Max(from - overlap, 0), Math.Min(to + overlap, whole) - Math.Max(from - overlap, 0), from, to);

    public Stretch Zoomed(int zoom) => new(zoom * Start, zoom * Length, zoom * From, zoom * To);
}

/// <summary>A part of a plane, or of a volume whose slices are its channels.</summary>
internal sealed record Tile(Stretch X, Stretch Y, Stretch Z)
{
    public Shape Shape => new(X.Length, Y.Length, Z.Length);

    /// <summary>The same tile, with all of it as its core.</summary>
    public Tile Whole => new(Stretch.Of(X.Start, X.Length), Stretch.Of(Y.Start, Y.Length), Stretch.Of(Z.Start, Z.Length));

    public static Tile At(int left, int top, Shape shape) =>
        new(Stretch.Of(left, shape.Width), Stretch.Of(top, shape.Height), Stretch.Of(0, shape.Channels));

    /// <summary>The same part on a grid that is so many times finer.</summary>
    public Tile Zoomed(int zoom) => new(X.Zoomed(zoom), Y.Zoomed(zoom), Z);

    /// <summary>Whether it goes past a plane's edge, as only a periodic tile does.</summary>
    public bool Wraps(Shape whole) => X.Start < 0 || Y.Start < 0 || X.Start + X.Length > whole.Width || Y.Start + Y.Length > whole.Height;

    public bool Covers(Shape whole) => this == At(0, 0, whole);

    /// <summary>The tile's pixels: a copy, unless it covers the whole.</summary>
    public float[] Cut(float[] plane, Shape whole)
    {
        if (Covers(whole))
            return plane;
        var pixels = new float[Shape.Length];
        foreach (var (inTile, inWhole, length) in Runs(whole))
            Array.Copy(plane, inWhole, pixels, inTile, length);
        return pixels;
    }

    /// <summary>Puts the core of the tile's pixels into a plane, which the first tile makes. One that covers the whole is not copied.</summary>
    public void Gather(float[] pixels, ref float[]? plane, Shape whole)
    {
        if (Covers(whole))
        {
            plane = pixels;
            return;
        }

        plane ??= new float[whole.Length];
        foreach (var (from, to, length) in CoreRows(whole))
            Array.Copy(pixels, from, plane, to, length);
    }

    /// <summary>All its pixels, in runs. Past the edge, where only a periodic tile goes, they come from the opposite one.</summary>
    public IEnumerable<(int InTile, int InWhole, int Length)> Runs(Shape whole)
    {
        for (int line = 0; line < Y.Length * Z.Length; line++)
        {
            int row = Kernel.Modulo(Z.Start + line / Y.Length, whole.Channels) * whole.Height
                + Kernel.Modulo(Y.Start + line % Y.Length, whole.Height);
            for (int x = 0, length; x < X.Length; x += length)
            {
                int column = Kernel.Modulo(X.Start + x, whole.Width);
                yield return (line * X.Length + x, row * whole.Width + column, length = Math.Min(X.Length - x, whole.Width - column));
            }
        }
    }

    /// <summary>Where each row of the core starts in the tile and in the whole.</summary>
    public IEnumerable<(int InTile, int InWhole, int Length)> CoreRows(Shape whole) =>
        from z in Enumerable.Range(Z.From, Z.To - Z.From)
        from y in Enumerable.Range(Y.From, Y.To - Y.From)
        select (((z - Z.Start) * Y.Length + y - Y.Start) * X.Length + X.From - X.Start, (z * whole.Height + y) * whole.Width + X.From, X.To - X.From);
}
