using BitMiracle.LibTiff.Classic;

namespace Faint.Formats.Tiff;

/// <summary>How a page's pixels are laid out, and the reading of them.</summary>
internal sealed record TiffPage(int Width, int Height, int SamplesPerPixel, Samples Samples, Photometric Photometric)
{
    public static TiffPage Of(TiffFile file) => new(
        file.Whole(TiffTag.IMAGEWIDTH),
        file.Whole(TiffTag.IMAGELENGTH),
        file.Whole(TiffTag.SAMPLESPERPIXEL, 1),
        new Samples(
            (SampleFormat)file.Whole(TiffTag.SAMPLEFORMAT, 1) switch
            {
                SampleFormat.INT => SampleKind.Signed,
                SampleFormat.IEEEFP => SampleKind.Float,
                SampleFormat.UINT or SampleFormat.VOID => SampleKind.Unsigned,
                _ => throw new BadInputException("its pixels are complex numbers; save their magnitude as float32"),
            },
            file.Whole(TiffTag.BITSPERSAMPLE, 1),
            BigEndian: !BitConverter.IsLittleEndian),
        (Photometric)file.Whole(TiffTag.PHOTOMETRIC, 1));

    /// <summary>Throws unless the current page's pixels can be read and are all in the file.</summary>
    public void Check(TiffFile file)
    {
        Limits.CheckSize(Width, Height, SamplesPerPixel);
        var compression = (Compression)file.Whole(TiffTag.COMPRESSION, 1);
        string? kind = !Samples.IsKnown ? $"{Samples.Bits}-bit pixels"
            : !file.Page.IsCodecConfigured(compression) ? $"compression {(int)compression}"
            : Photometric > Photometric.PALETTE && !(Photometric == Photometric.YCBCR && compression == Compression.JPEG) ? $"{Photometric} colour"
            : null;
        if (kind is not null)
            throw new BadInputException($"TIFF with {kind} is not supported; save it as grey or RGB of 8, 16 or 32 bits, plain or with LZW or deflate");

        long[] starts = file.Page.GetField(TiffTag.STRIPOFFSETS)[0].TolongArray(), lengths = file.Page.GetField(TiffTag.STRIPBYTECOUNTS)[0].TolongArray();
        double end = compression == Compression.NONE ? (double)Width * Height * SamplesPerPixel * Samples.Bytes : 0;
        end = Math.Max(end, starts.Zip(lengths, (start, length) => (double)start + length).Max());
        if (end > file.Stream.Length)
            throw Faults.Truncated(file.Stream.Length, end);
    }

    /// <summary>One sample of every pixel of the current page.</summary>
    public float[] Read(TiffFile file, int sample)
    {
        if (Photometric == Photometric.YCBCR)
            file.Page.SetField(TiffTag.JPEGCOLORMODE, JpegColorMode.RGB);
        bool tiled = file.Page.IsTiled(), planar = (PlanarConfig)file.Whole(TiffTag.PLANARCONFIG, 1) == PlanarConfig.SEPARATE;
        int across = tiled ? file.Whole(TiffTag.TILEWIDTH) : Width, stride = planar ? 1 : SamplesPerPixel;
        int down = tiled ? file.Whole(TiffTag.TILELENGTH) : (int)Math.Min((uint)file.Whole(TiffTag.ROWSPERSTRIP, Height), Height);
        Limits.CheckSize(across, down, 1);
        int rowBytes = checked(across * stride * Samples.Bytes), skip = planar ? 0 : sample * Samples.Bytes;
        var block = new byte[checked(rowBytes * down)];
        var plane = new float[Width * Height];
        for (int top = 0; top < Height; top += down)
        {
            for (int left = 0; left < Width; left += across)
            {
                int rows = Math.Min(down, Height - top), read = tiled
                    ? file.Page.ReadEncodedTile(file.Page.ComputeTile(left, top, 0, (short)(planar ? sample : 0)), block, 0, block.Length)
                    : file.Page.ReadEncodedStrip(file.Page.ComputeStrip(top, (short)(planar ? sample : 0)), block, 0, rows * rowBytes);
                if (read < rows * rowBytes)
                    throw TiffFile.Fault();
                for (int y = 0; y < rows; y++)
                    Samples.Decode(block.AsSpan(y * rowBytes + skip, rowBytes - skip), plane.AsSpan((top + y) * Width + left, Math.Min(across, Width - left)), stride);
            }
        }

        return plane;
    }
}
