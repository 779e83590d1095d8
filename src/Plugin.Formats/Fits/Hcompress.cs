namespace Faint.Formats.Fits;

/// <summary>
/// HCOMPRESS_1, of the FITS standard's section 10.4.4. A tile holds the coefficients of its <see cref="HTransform"/>: the bit planes of
/// their magnitudes, as quadtrees for each quadrant, and then their signs.
/// </summary>
internal sealed class Hcompress
{
    private const int Magic = 0xdd99, Plain = 0, Quadtree = 15, MostBitPlanes = 62;

    // The Huffman codes of a node's four bits, in the order of the codes. Four have 3 bits, five have 4, five have 5 and two have 6.
    private static readonly byte[] Nodes = [1, 2, 4, 8, 3, 5, 10, 12, 15, 6, 7, 9, 11, 13, 0, 14];
    private static readonly int[] CodesOfLength = [4, 5, 5, 2];

    private readonly TileBits bits;
    private readonly long[] values;
    private readonly int width;

    private Hcompress(TileBits bits, int width, int height)
    {
        this.bits = bits;
        this.width = width;
        values = new long[width * height];
    }

    public static long[] Unpack(byte[] packed, int count, bool smooth)
    {
        var bits = new TileBits(packed);
        if (bits.Take(16) != Magic)
            throw Faults.Damaged("an HCOMPRESS tile lacks its signature");
        uint height = bits.Take(32), width = bits.Take(32);
        if ((ulong)width * height != (ulong)count)
            throw Faults.Damaged("a tile does not unpack to its size");
        int scale = Math.Max((int)bits.Take(32), 1);
        long[] values = new Hcompress(bits, (int)width, (int)height).Coefficients((int)height);
        foreach (ref long value in values.AsSpan())
            value *= scale;
        new HTransform(values, (int)width, (int)height).Invert(smooth ? scale / 2 : 0);
        return values;
    }

    private long[] Coefficients(int height)
    {
        long sum = (long)bits.Take(32) << 32 | bits.Take(32);
        uint[] planes = [bits.Take(8), bits.Take(8), bits.Take(8)];
        if (planes.Max() > MostBitPlanes)
            throw Faults.Damaged("an HCOMPRESS tile has too many bit planes");
        int left = (width + 1) / 2, top = (height + 1) / 2;
        for (int quadrant = 0; quadrant < 4; quadrant++)
        {
            var (down, across) = Math.DivRem(quadrant, 2);
            for (int bit = (int)planes[down + across] - 1; bit >= 0; bit--)
                AddBitPlane(down * top * width + across * left, across == 0 ? left : width - left, down == 0 ? top : height - top, bit);
        }

        if (bits.Take(4) != 0)
            throw Faults.Damaged("an HCOMPRESS tile lacks its end mark");
        bits.SkipToByte();
        foreach (ref long value in values.AsSpan())
            value = value != 0 && bits.Take(1) == 1 ? -value : value;
        values[0] = sum;
        return values;
    }

    private void AddBitPlane(int start, int columns, int rows, int bit)
    {
        int across = (columns + 1) / 2, down = (rows + 1) / 2;
        byte[] nodes = bits.Take(4) switch
        {
            Plain => [.. Enumerable.Range(0, across * down).Select(_ => (byte)bits.Take(4))],
            Quadtree => Level(across, down),
            _ => throw Faults.Damaged("an HCOMPRESS bit plane is of no known kind"),
        };
        for (int y = 0; y < rows; y++)
        {
            for (int x = 0; x < columns; x++)
                values[start + y * width + x] |= (long)Child(nodes, across, x, y) << bit;
        }
    }

    // The root comes first. Each level then has a code, from its last node to its first, for those that their parent marks.
    private byte[] Level(int columns, int rows)
    {
        if (columns <= 1 && rows <= 1)
            return [Node()];
        int across = (columns + 1) / 2;
        byte[] parents = Level(across, (rows + 1) / 2), nodes = new byte[columns * rows];
        for (int i = nodes.Length - 1; i >= 0; i--)
            nodes[i] = Child(parents, across, i % columns, i / columns) == 1 ? Node() : default;
        return nodes;
    }

    private static int Child(byte[] parents, int across, int x, int y) => parents[y / 2 * across + x / 2] >> (3 - 2 * (y % 2) - x % 2) & 1;

    private byte Node()
    {
        int code = (int)bits.Take(3), shorter = 0;
        for (int length = 0; code >= CodesOfLength[length]; length++)
        {
            shorter += CodesOfLength[length];
            code = 2 * (code - CodesOfLength[length]) + (int)bits.Take(1);
        }

        return Nodes[shorter + code];
    }
}
