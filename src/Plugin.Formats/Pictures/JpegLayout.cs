namespace Faint.Formats.Pictures;

/// <summary>A colour component, with its blocks across and down one unit of an interleaved scan.</summary>
internal sealed record JpegComponent(int Id, int Across, int Down);

/// <summary>A JPEG's frame header: its size, and how that divides into blocks of 8 x 8.</summary>
internal sealed record JpegLayout(int Width, int Height, bool IsProgressive, JpegComponent[] Components)
{
    public const int BlockValues = 64;
    private const int Side = 8, Baseline = 0xc0, Progressive = 0xc2, LastFrame = 0xcf, Conditioning = 0xcc;

    public double Blocks => Components.Sum(component => (double)BlocksOf(component));

    /// <summary>The units of a scan with several components.</summary>
    public int Units => Count(Width, 1, Components.Max(part => part.Across)) * Count(Height, 1, Components.Max(part => part.Down));

    /// <summary>Null for a segment that is no frame header.</summary>
    public static JpegLayout? Of(int marker, byte[] body, long fileBytes)
    {
        if (marker is > LastFrame or JpegSegments.Huffman or Conditioning)
            return null;
        if (marker is not (>= Baseline and <= Progressive))
            throw new BadInputException("lossless, hierarchical and arithmetic JPEG are not supported; save it as PNG or TIFF");
        if (body.Length < 9 || body[5] == 0 || body.Length < 6 + 3 * body[5])
            throw Faults.Damaged("its header ends early");
        JpegComponent[] components = [.. body[6..].Chunk(3).Take(body[5]).Select(part => new JpegComponent(part[0], part[1] >> 4, part[1] & 15))];
        if (Array.Exists(components, component => component.Across * component.Down == 0))
            throw Faults.Damaged("a colour has no samples");
        var layout = new JpegLayout(body[3] << 8 | body[4], body[1] << 8 | body[2], marker == Progressive, components);

        // Each block takes at least one bit.
        return layout.Blocks <= 8.0 * fileBytes ? layout : throw Faults.Damaged($"{fileBytes} bytes cannot hold {layout.Width} x {layout.Height}");
    }

    /// <summary>The blocks of a scan with this component alone.</summary>
    public int BlocksOf(JpegComponent component) =>
        Count(Width, component.Across, Components.Max(part => part.Across)) * Count(Height, component.Down, Components.Max(part => part.Down));

    private static int Count(int pixels, int share, int whole) => (pixels * share + Side * whole - 1) / (Side * whole);
}
