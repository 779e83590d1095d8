using System.IO.Compression;
using K4os.Compression.LZ4;

namespace Faint.Formats;

/// <summary>Unpacks a block whose size is known, as XISF and Zarr have them. Each must fill its bytes exactly.</summary>
internal static class Codecs
{
    public static void Zlib(ArraySegment<byte> packed, Span<byte> bytes) => Fill(new ZLibStream(Open(packed), CompressionMode.Decompress), bytes);

    public static void Gzip(ArraySegment<byte> packed, Span<byte> bytes) => Fill(new GZipStream(Open(packed), CompressionMode.Decompress), bytes);

    public static void Zstd(ArraySegment<byte> packed, Span<byte> bytes) => Fill(new ZstdSharp.DecompressionStream(Open(packed)), bytes);

    public static void Lz4(ArraySegment<byte> packed, Span<byte> bytes)
    {
        if (LZ4Codec.Decode(packed, bytes) != bytes.Length)
            throw Faults.Damaged("its compressed pixels cannot be unpacked");
    }

    public static void Copy(ArraySegment<byte> packed, Span<byte> bytes) =>
        (packed.Count == bytes.Length ? packed.AsSpan() : throw WrongSize()).CopyTo(bytes);

    private static MemoryStream Open(ArraySegment<byte> packed) => new(packed.Array!, packed.Offset, packed.Count, writable: false);

    // A codec checks its checksum only when it is asked to go past the last byte.
    private static void Fill(Stream inflater, Span<byte> bytes)
    {
        using (inflater)
        {
            if (Inflating.Fill(inflater, bytes) < bytes.Length || Inflating.Fill(inflater, stackalloc byte[1]) > 0)
                throw WrongSize();
        }
    }

    private static BadInputException WrongSize() => Faults.Damaged("a block of its pixels is not of the size that it states");
}

internal delegate void Codec(ArraySegment<byte> packed, Span<byte> bytes);
