using BitMiracle.LibTiff.Classic;

namespace Faint.Formats.Tiff;

/// <summary>The size and type of a page's pixels, which all pages of a series share, and the reading of them.</summary>
internal sealed record TiffPage(int Width, int Height, int SamplesPerPixel, Samples Samples, Photometric Photometric)
{
    public long Bytes => ((long)Width * SamplesPerPixel * Samples.Bits + 7) / 8 * Height;

    public static TiffPage Of(TiffDirectory page) => new(
        page.Whole(TiffTag.IMAGEWIDTH),
        page.Whole(TiffTag.IMAGELENGTH),
        page.Whole(TiffTag.SAMPLESPERPIXEL, 1),
        new Samples(
            (SampleFormat)page.Whole(TiffTag.SAMPLEFORMAT, 1) switch
            {
                SampleFormat.INT => SampleKind.Signed,
                SampleFormat.IEEEFP => SampleKind.Float,
                SampleFormat.UINT or SampleFormat.VOID => SampleKind.Unsigned,
                _ => throw new BadInputException("its pixels are complex numbers; save their magnitude as float32"),
            },
            page.Whole(TiffTag.BITSPERSAMPLE, 1),
            page.BigEndian),
        (Photometric)page.Whole(TiffTag.PHOTOMETRIC, 1));

    /// <summary>Throws unless the page's pixels can be read and are all in the file.</summary>
    public void Check(TiffDirectory page)
    {
        Limits.CheckSize(Width, Height, SamplesPerPixel);
        var compression = (Compression)page.Whole(TiffTag.COMPRESSION, 1);
        string? kind = !Samples.IsKnown && (Samples.Kind == SampleKind.Float || Samples.Bits is < 1 or > 32) ? $"{Samples.Bits}-bit pixels"
            : !TiffCodecs.Knows(compression) ? $"compression {(int)compression}"
            : Photometric is Photometric.CIELAB or Photometric.ICCLAB || (Photometric == Photometric.YCBCR && compression != Compression.JPEG)
                ? $"{Photometric} colour"
            : null;
        if (kind is not null)
            throw new BadInputException($"TIFF with {kind} is not supported; save it as grey or RGB, plain or with LZW, deflate or zstd");

        // LSM files give a compressed strip's unpacked length, which can reach past the end.
        var (starts, lengths) = Pieces(page);
        double end = starts.Select((start, i) => (double)start + lengths.ElementAtOrDefault(i))
            .Append(compression == Compression.NONE ? Bytes : 0).Max();
        if (end > page.Stream.Length && (compression == Compression.NONE || TiffDirectory.First(page.Stream).Find(MicroscopeTags.Lsm) is null))
            throw Faults.Truncated(page.Stream.Length, end);
        Limits.CheckUnpacked(Bytes, page.Stream.Length);
    }

    /// <summary>One sample of every pixel. The shift is for planes that lie behind the page's own, with no directory.</summary>
    public float[] Read(TiffDirectory page, int sample, long shift = 0)
    {
        bool tiled = page.Find(TiffTag.TILEWIDTH) is not null, planar = (PlanarConfig)page.Whole(TiffTag.PLANARCONFIG, 1) == PlanarConfig.SEPARATE;
        int across = tiled ? page.Whole(TiffTag.TILEWIDTH) : Width, stride = planar ? 1 : SamplesPerPixel;
        int down = tiled ? page.Whole(TiffTag.TILELENGTH) : page.Whole(TiffTag.ROWSPERSTRIP) is > 0 and var rowsPerStrip
            ? Math.Min(rowsPerStrip, Height)
            : Height;
        Limits.CheckSize(across, down, 1);
        long rowBytes = ((long)across * stride * Samples.Bits + 7) / 8;
        Limits.CheckUnpacked(rowBytes * (double)down, page.Stream.Length);
        var (starts, lengths) = Pieces(page);
        var codecs = new TiffCodecs(page, this, across, stride);
        long pieces = ((Width - 1L) / across + 1) * ((Height - 1L) / down + 1), piece = planar ? sample * pieces : 0;
        if (piece + pieces > starts.Length)
            throw Faults.Damaged("it lists too few strips or tiles");

        var plane = new float[Width * Height];
        for (int top = 0; top < Height; top += down)
        {
            for (int left = 0; left < Width; left += across, piece++)
            {
                int rows = Math.Min(down, Height - top), columns = Math.Min(across, Width - left);
                long length = piece < lengths.Length ? lengths[piece] : long.MaxValue;

                // A piece with no bytes was never acquired.
                byte[] block = starts[piece] == 0 && length == 0 ? new byte[rowBytes * rows]
                    : codecs.Unpack(starts[piece] + shift, length, (int)rowBytes, tiled ? down : rows);
                for (int y = 0; y < rows; y++)
                {
                    Span<byte> row = block.AsSpan((int)(y * rowBytes), (int)rowBytes);
                    codecs.Decode(row, planar ? 0 : sample, plane.AsSpan((top + y) * Width + left, columns));
                }
            }
        }

        return plane;
    }

    private static (long[] Starts, long[] Lengths) Pieces(TiffDirectory page) => page.Find(TiffTag.TILEOFFSETS) is null
        ? (page.Wholes(TiffTag.STRIPOFFSETS), page.Wholes(TiffTag.STRIPBYTECOUNTS))
        : (page.Wholes(TiffTag.TILEOFFSETS), page.Wholes(TiffTag.TILEBYTECOUNTS));
}
