using System.Buffers.Binary;

namespace Faint.Formats.Zarr;

/// <summary>
/// Blosc's first format: blocks that are shuffled, maybe split into a stream for each byte of a number, and packed by another codec.
/// </summary>
internal static class Blosc
{
    private const int HeaderBytes = 16, Shuffled = 1, Plain = 2, BitShuffled = 4, Unsplit = 16, MostSplits = 16, LeastSplitBytes = 128;

    public static void Unpack(ArraySegment<byte> packed, Span<byte> bytes)
    {
        if (Number(packed, 4) != bytes.Length || Number(packed, 12) != packed.Count || Number(packed, 8) is not (> 0 and var blockBytes))
            throw Faults.Damaged("a chunk is not of the size that it states");
        int flags = packed[2], size = Math.Max((int)packed[3], 1);
        if ((flags & Plain) != 0)
        {
            Codecs.Copy(packed[HeaderBytes..], bytes);
            return;
        }

        Codec codec = (flags >> 5) switch
        {
            1 => Codecs.Lz4,
            3 => Codecs.Zlib,
            4 => Codecs.Zstd,
            var other => throw ZarrCodecs.NotRead(other == 0 ? "Blosc's own BloscLZ" : other == 2 ? "Snappy" : "an unknown codec inside Blosc"),
        };
        for (int number = 0; (long)number * blockBytes < bytes.Length; number++)
        {
            Span<byte> block = bytes.Slice(number * blockBytes, Math.Min(blockBytes, bytes.Length - number * blockBytes));
            bool isSplit = (flags & Unsplit) == 0 && size <= MostSplits && blockBytes / size >= LeastSplitBytes && block.Length == blockBytes;
            int streams = isSplit ? size : 1, each = block.Length / streams;
            for (int stream = 0, at = Number(packed, HeaderBytes + sizeof(int) * number); stream < streams; stream++)
            {
                int length = Number(packed, at);
                at += sizeof(int);
                if (length < 0 || length > packed.Count - at)
                    throw Faults.Damaged("a chunk ends too soon");
                (length == each ? Codecs.Copy : codec)(packed.Slice(at, length), block.Slice(stream * each, each));
                at += length;
            }

            if ((flags & Shuffled) != 0 && size > 1)
                Inflating.Unshuffle(block, size);
            else if ((flags & BitShuffled) != 0 && block.Length / size % 8 == 0)
                UnshuffleBits(block[..(block.Length / size * size)], size);
        }
    }

    private static int Number(ArraySegment<byte> packed, int at) => at >= 0 && at <= packed.Count - sizeof(int)
        ? BinaryPrimitives.ReadInt32LittleEndian(packed.AsSpan(at))
        : throw Faults.Damaged("a chunk ends too soon");

    // Each bit of each byte of a number has a row, with eight numbers to a byte.
    private static void UnshuffleBits(Span<byte> block, int size)
    {
        byte[] rows = block.ToArray();
        int count = block.Length / size;
        block.Clear();
        for (int row = 0; row < 8 * size; row++)
        {
            for (int i = 0; i < count; i++)
                block[i * size + row / 8] |= (byte)((rows[row * (count / 8) + i / 8] >> (i % 8) & 1) << (row % 8));
        }
    }
}
