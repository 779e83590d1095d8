using System.IO.Compression;
using K4os.Compression.LZ4;
using PureHDF.Filters;

namespace Faint.Instruments.Imaris;

/// <summary>A codec of HDF5 chunks that unpacks no more than a chunk holds.</summary>
internal abstract class UnpackingFilter(ushort id, string name) : IH5Filter
{
    // A checksum may have been added to the chunk before it was packed.
    private const int ChecksumBytes = 4;

    public ushort FilterId => id;

    public string Name => name;

    public Memory<byte> Filter(FilterInfo info)
    {
        var chunk = new byte[info.ChunkSize + ChecksumBytes + 1];
        int length = Unpack(info.Buffer.ToArray(), chunk);
        return length - info.ChunkSize is 0 or ChecksumBytes ? chunk.AsMemory(0, length) : throw Faults.Damaged("a chunk has the wrong size");
    }

    public uint[] GetParameters(uint[] chunkDimensions, uint typeSize, Dictionary<string, object>? options) =>
        throw new NotSupportedException("HDF5 is only read.");

    /// <summary>Returns how many bytes it filled.</summary>
    protected abstract int Unpack(byte[] packed, Span<byte> chunk);
}

/// <summary>PureHDF's own would unpack without end.</summary>
internal sealed class BoundedDeflateFilter() : UnpackingFilter(DeflateFilter.Id, "deflate")
{
    protected override int Unpack(byte[] packed, Span<byte> chunk)
    {
        using var inflater = new ZLibStream(new MemoryStream(packed), CompressionMode.Decompress);
        return Inflating.Fill(inflater, chunk);
    }
}

/// <summary>The whole size and the size of a block, and then each block after its packed size. A block that did not shrink is as it was.</summary>
internal sealed class Lz4Filter() : UnpackingFilter(32004, "lz4")
{
    protected override int Unpack(byte[] packed, Span<byte> chunk)
    {
        var fields = new Fields(packed, BigEndian: true);
        long total = fields.Int64(0), at = sizeof(long) + sizeof(int);
        int blockBytes = fields.Int32(sizeof(long));
        if (total < 0 || total > chunk.Length || blockBytes < 1)
            throw Faults.Damaged("a chunk has the wrong size");
        for (Span<byte> rest = chunk[..(int)total]; !rest.IsEmpty;)
        {
            ReadOnlySpan<byte> block = fields.Slice(at + sizeof(int), fields.Int32(at));
            Span<byte> target = rest[..Math.Min(blockBytes, rest.Length)];
            if (block.Length == target.Length)
                block.CopyTo(target);
            else if (LZ4Codec.Decode(block, target) != target.Length)
                throw Faults.Damaged("its compressed pixels cannot be unpacked");
            at += sizeof(int) + block.Length;
            rest = rest[target.Length..];
        }

        return (int)total;
    }
}
