using BitMiracle.LibTiff.Classic;

namespace Faint.Formats.Tiff;

/// <summary>The size and type of a page's pixels, which all pages of a series share, and the reading of them.</summary>
internal sealed record TiffPage(int Width, int Height, int SamplesPerPixel, Samples Samples, Photometric Photometric)
{
    // A colour filter array, and a raw image that has been demosaiced.
    private const int Mosaic = 32803, LinearRaw = 34892;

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
            IsLosslessJpeg(page) ? 16 : page.Whole(TiffTag.BITSPERSAMPLE, 1),
            page.BigEndian),
        (Photometric)page.Whole(TiffTag.PHOTOMETRIC, 1));

    /// <summary>Whether the page holds a sensor's own counts.</summary>
    public static bool IsRaw(TiffDirectory page) => page.Whole(TiffTag.PHOTOMETRIC) is Mosaic or LinearRaw;

    /// <summary>The JPEG of a raw page is the lossless kind, which unpacks to 16 bits.</summary>
    public static bool IsLosslessJpeg(TiffDirectory page) => IsRaw(page) && (Compression)page.Whole(TiffTag.COMPRESSION) == Compression.JPEG;

    /// <summary>Throws unless the page's pixels can be read and are all in the file, that many bytes behind their stated place.</summary>
    public void Check(TiffDirectory page, long shift = 0)
    {
        Limits.CheckSize(Width, Height, SamplesPerPixel);
        var compression = (Compression)page.Whole(TiffTag.COMPRESSION, 1);
        string? kind = !Samples.IsKnown && (Samples.Kind == SampleKind.Float || Samples.Bits is < 1 or > 32) ? $"{Samples.Bits}-bit pixels"
            : page.Wholes(TiffTag.BITSPERSAMPLE).Take(SamplesPerPixel).Distinct().Count() > 1 ? "channels of different depths"
            : !TiffCodecs.Knows(compression) ? $"compression {(int)compression}"
            : Photometric is Photometric.CIELAB or Photometric.ICCLAB || (Photometric == Photometric.YCBCR && compression != Compression.JPEG)
                ? $"{Photometric} colour"
            : null;
        if (kind is not null)
            throw new BadInputException($"TIFF with {kind} is not supported; save it as grey or RGB, plain or with LZW, deflate or zstd");

        var (starts, lengths) = Pieces(page);
        double end = starts.Select((start, i) => (double)start + shift + lengths.ElementAtOrDefault(i))
            .Append(compression == Compression.NONE ? Bytes : 0).Max();
        if (end > page.Stream.Length)
            throw Faults.Truncated(page.Stream.Length, end);
        Limits.CheckUnpacked(Bytes, page.Stream.Length);
    }

    /// <summary>Whether a band of rows can be read without unpacking much else.</summary>
    public bool HasRows(TiffDirectory page) => page.Whole(TiffTag.COMPRESSION, 1) == 1 || Piece(page).Down <= Limits.BandRows;

    /// <summary>Only JPEG and fax pieces are held whole, with the copies of their stored bytes that their library makes.</summary>
    public MemoryCost Cost(TiffDirectory page)
    {
        const int Copies = 3;
        if (!TiffCodecs.IsPicture((Compression)page.Whole(TiffTag.COMPRESSION, 1)) || IsLosslessJpeg(page))
            return default;
        var (across, down) = Piece(page);
        double stored = Math.Min(Pieces(page).Lengths.DefaultIfEmpty().Max(), page.Stream.Length);
        return Buffers.Held((double)across * down * SamplesPerPixel * Samples.Bits / 8 + Copies * stored);
    }

    /// <summary>One sample of every pixel in some rows. The shift is for planes that lie behind the page's own, with no directory.</summary>
    public float[] Read(TiffDirectory page, int sample, long shift, int first, int count)
    {
        bool tiled = page.Find(TiffTag.TILEWIDTH) is not null, planar = page.IsPlanar;
        var (across, down) = Piece(page);
        Limits.CheckSize(across, down, 1);
        int stride = planar ? 1 : SamplesPerPixel;
        long rowBytes = ((long)across * stride * Samples.Bits + 7) / 8;
        Limits.CheckUnpacked(rowBytes * (double)down, page.Stream.Length);
        var (starts, lengths) = Pieces(page);
        var codecs = new TiffCodecs(page, this, across, stride);
        long inRow = (Width - 1L) / across + 1, pieces = inRow * ((Height - 1L) / down + 1), skipped = planar ? sample * pieces : 0;
        if (skipped + pieces > starts.Length)
            throw Faults.Damaged("it lists too few strips or tiles");

        var band = new float[Width * count];
        for (int top = first / down * down; top < first + count; top += down)
        {
            for (int left = 0; left < Width; left += across)
            {
                long piece = skipped + top / down * inRow + left / across, length = piece < lengths.Length ? lengths[piece] : long.MaxValue;

                // A piece with no bytes was never acquired.
                if (starts[piece] == 0 && length == 0)
                    continue;
                int rows = tiled ? down : Math.Min(down, Height - top), y = Math.Max(top, first), end = Math.Min(top + down, first + count);
                foreach (byte[] row in codecs.Unpack(starts[piece] + shift, length, (int)rowBytes, rows, y - top, end - top))
                    codecs.Decode(row, planar ? 0 : sample, band.AsSpan((y++ - first) * Width + left, Math.Min(across, Width - left)));
            }
        }

        return band;
    }

    // A piece with no length may reach to the end of the file.
    private static (long[] Starts, long[] Lengths) Pieces(TiffDirectory page)
    {
        if (page.Find(TiffTag.TILEOFFSETS) is not null)
            return (page.Wholes(TiffTag.TILEOFFSETS), page.Wholes(TiffTag.TILEBYTECOUNTS));
        long[] starts = page.Wholes(TiffTag.STRIPOFFSETS);
        for (int i = 1; page.HasWrappedOffsets && i < starts.Length; i++)
            starts[i] += starts[i] < starts[0] ? TiffDirectory.OffsetRange : 0;

        // LSM gives a compressed strip's unpacked length, which is too short for noise and too long for anything else.
        return (starts, page.IsLsm && page.Whole(TiffTag.COMPRESSION, 1) != 1 ? [] : page.Wholes(TiffTag.STRIPBYTECOUNTS));
    }

    // The size of a strip or tile.
    private (int Across, int Down) Piece(TiffDirectory page) =>
        page.Find(TiffTag.TILEWIDTH) is not null ? (page.Whole(TiffTag.TILEWIDTH), page.Whole(TiffTag.TILELENGTH))
        : (Width, page.Whole(TiffTag.ROWSPERSTRIP) is > 0 and var rows ? Math.Min(rows, Height) : Height);
}
