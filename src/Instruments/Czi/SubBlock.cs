using System.Xml.Linq;
using ZstdSharp;

namespace Faint.Instruments.Czi;

/// <summary>Where a sub-block lies along one axis.</summary>
/// <param name="Axis">X, Y, Z, C for the channel, T, S for the scene, M for the tile, or one of the rarer letters.</param>
/// <param name="Start">Its first index.</param>
/// <param name="Size">How many indices it covers.</param>
/// <param name="Stored">How many it holds: fewer in a pyramid's smaller copy, and more in a super-resolved rendering.</param>
internal readonly record struct Extent(char Axis, int Start, int Size, int Stored);

/// <summary>A tile of a plane, or now and then of several. Its axes are in the order of its bytes, the fastest first.</summary>
internal sealed record SubBlock(int PixelType, long Position, int Part, int Compression, bool IsPyramid, Extent[] Extents)
{
    public const int EntryBytes = 32;
    private const int ExtentBytes = 20, MostExtents = 40, SizesBytes = 16, LeastHeaderBytes = 256;
    private const int Uncompressed = 0, Zstd0 = 5, Zstd1 = 6;

    public bool IsCompressed => Compression != Uncompressed;

    /// <summary>Stored pixels for each pixel of the file's grid.</summary>
    public double Zoom => (double)this['X'].Stored / this['X'].Size;

    public double Bytes => Extents.Aggregate((double)Pixel.Bytes, (product, extent) => product * extent.Stored);

    public CziPixel Pixel => CziPixel.Of(PixelType);

    public Extent this[char axis]
    {
        get
        {
            foreach (Extent extent in Extents)
            {
                if (extent.Axis == axis)
                    return extent;
            }

            return new Extent(axis, 0, 1, 1);
        }
    }

    /// <summary>Reads an entry of the directory, and moves the position past it.</summary>
    public static SubBlock ReadEntry(Stream stream, ref long position)
    {
        Fields entry = stream.ReadHeader(position, EntryBytes);
        int count = entry.Int32(28);
        if (entry.Latin1(0, 2) != "DV" || count is < 1 or > MostExtents)
            throw Faults.Damaged("its directory has an entry of no known kind");
        Fields axes = stream.ReadHeader(position + EntryBytes, count * ExtentBytes);
        position += EntryBytes + axes.Length;
        var extents = new Extent[count];
        for (int i = 0, at = 0; i < count; i++, at += ExtentBytes)
        {
            char axis = (char)axes.Byte(at);

            // A tile's index has no size, and writers put various numbers there.
            int size = axis == 'M' ? 1 : axes.Int32(at + 8);
            int stored = axis is 'X' or 'Y' && axes.Int32(at + 16) != 0 ? axes.Int32(at + 16) : size;
            extents[i] = size > 0 && stored > 0 && char.IsAsciiLetterUpper(axis)
                ? new Extent(axis, axes.Int32(at + 4), size, stored)
                : throw Faults.Damaged("its directory gives a tile an axis with no name or no size");
        }

        return new SubBlock(entry.Int32(2), entry.Int64(6), entry.Int32(14), entry.Int32(18), entry.Byte(22) != 0, extents);
    }

    /// <summary>Refuses a codec that we lack, and a size that the file cannot hold.</summary>
    public void Check(long fileBytes)
    {
        if (Compression is not (Uncompressed or Zstd0 or Zstd1))
        {
            string codec = Compression switch { 1 or 3 => "JPEG", 2 => "LZW", 4 => "JPEG XR", _ => $"the codec numbered {Compression}" };
            throw Refusals.NotRead($"a CZI compressed with {codec}", "save it in ZEN uncompressed or with zstd");
        }

        Limits.CheckUnpacked(Bytes, fileBytes);
        double end = (double)Position + CziFile.SegmentHeaderBytes + LeastHeaderBytes + (IsCompressed ? 0 : Bytes);
        if (end > fileBytes)
            throw Faults.Truncated(fileBytes, end);
    }

    /// <summary>Bytes from one index of an axis to the next.</summary>
    public long Stride(char axis) =>
        Extents.TakeWhile(extent => extent.Axis != axis).Aggregate((long)Pixel.Bytes, (product, extent) => product * extent.Stored);

    /// <summary>What the microscope noted as it took this tile, if anything.</summary>
    public XElement? ReadTags(Stream stream)
    {
        var (start, tagBytes, _) = ReadSizes(stream);
        return tagBytes == 0 ? null : CziFile.ReadXml(stream, start, tagBytes).At("Tags");
    }

    /// <summary>A stream that has the unpacked pixels, and where they begin in it.</summary>
    public (Stream Pixels, long Start) OpenPixels(Stream stream)
    {
        var (start, tagBytes, dataBytes) = ReadSizes(stream);
        start += tagBytes;
        if (!IsCompressed)
            return dataBytes >= Bytes ? (stream, start) : throw Faults.MissingRows();

        // Zstd1 starts with a header: its own length, and perhaps a flag that all the low bytes come before all the high ones.
        byte[] prefix = Compression == Zstd1 ? stream.ReadHeader(start, 3).Bytes : [0];
        if (Compression == Zstd1 && prefix is not ([1, ..] or [3, 1, _]))
            throw Faults.Damaged("a tile has a zstd header of no known kind");
        byte[] pixels = stream.Unpack(start + prefix[0], dataBytes - prefix[0], Bytes, packed => new DecompressionStream(packed));
        if (prefix is [3, 1, var flags] && (flags & 1) != 0 && Pixel.Samples.Bits == 16)
            Inflating.Unshuffle(pixels, sizeof(ushort));
        return (new MemoryStream(pixels), 0);
    }

    private (long Start, int TagBytes, long DataBytes) ReadSizes(Stream stream)
    {
        Fields header = CziFile.Segment(stream, Position, "ZISRAWSUBBLOCK", SizesBytes + EntryBytes);
        int extents = header.Int32(SizesBytes + 28);
        if (header.Int32(0) < 0 || header.Int32(SizesBytes + 2) != PixelType || extents is < 1 or > MostExtents)
            throw Faults.Damaged("a tile differs from its entry in the directory");
        int headerBytes = Math.Max(LeastHeaderBytes, SizesBytes + EntryBytes + extents * ExtentBytes);
        return (Position + CziFile.SegmentHeaderBytes + headerBytes, header.Int32(0), header.Int64(8));
    }
}
