using System.IO.Compression;
using System.Numerics;
using System.Runtime.InteropServices;
using BitMiracle.LibTiff.Classic;

namespace Faint.Formats.Tiff;

/// <summary>Undoes a page's compression, predictor and bit packing, for pieces that are <paramref name="across"/> pixels wide.</summary>
internal sealed class TiffCodecs(TiffDirectory page, TiffPage layout, int across, int stride)
{
    private const Compression Zstd = (Compression)50000;
    private readonly Compression compression = (Compression)page.Whole(TiffTag.COMPRESSION, 1);
    private readonly Predictor predictor = (Predictor)page.Whole(TiffTag.PREDICTOR, 1);
    private readonly bool reversed = page.Whole(TiffTag.FILLORDER) == 2;

    public static bool Knows(Compression compression) => compression is Compression.NONE or Compression.LZW or Compression.PACKBITS
        or Compression.DEFLATE or Compression.ADOBE_DEFLATE or Zstd or Compression.JPEG
        or Compression.CCITTRLE or Compression.CCITTFAX3 or Compression.CCITTFAX4;

    public byte[] Unpack(long start, long length, int rowBytes, int rows)
    {
        int size = checked(rowBytes * rows);
        byte[] packed = page.Read(start, compression == Compression.NONE ? size : Math.Min(length, page.Stream.Length - start), Array.MaxLength);
        for (int i = 0; reversed && i < packed.Length; i++)
            packed[i] = (byte)((packed[i] * 0x0202020202L & 0x010884422010L) % 1023);
        if (compression == Compression.NONE)
            return packed;

        var bytes = new byte[size];
        int filled = compression switch
        {
            Compression.LZW => Lzw.Unpack(packed, bytes),
            Compression.PACKBITS => UnpackRuns(packed, bytes),
            Compression.DEFLATE or Compression.ADOBE_DEFLATE =>
                Inflating.Fill(new ZLibStream(new MemoryStream(packed), CompressionMode.Decompress), bytes),
            Zstd => Inflating.Fill(new ZstdSharp.DecompressionStream(new MemoryStream(packed)), bytes),
            _ => PictureCodecs.Unpack(page, layout with { Width = across, Height = rows, SamplesPerPixel = stride }, packed, bytes),
        };
        return filled >= size ? bytes : throw Faults.Damaged("a strip or tile ends early");
    }

    public void Decode(Span<byte> row, int sample, Span<float> values)
    {
        Samples samples = layout.Samples;
        if (!samples.IsKnown)
        {
            UnpackBits(row, sample, values);
            return;
        }

        if (predictor == Predictor.FLOATINGPOINT && compression != Compression.NONE)
        {
            Accumulate<byte>(row);
            Inflating.Unshuffle(row, samples.Bytes);
            samples = samples with { BigEndian = true };
        }
        else if (predictor == Predictor.HORIZONTAL && compression != Compression.NONE)
        {
            samples.Swap(row);
            samples = samples with { BigEndian = !BitConverter.IsLittleEndian };
            switch (samples.Bits)
            {
                case 8: Accumulate<byte>(row); break;
                case 16: Accumulate<ushort>(row); break;
                case 32: Accumulate<uint>(row); break;
                default: Accumulate<ulong>(row); break;
            }
        }

        samples.Decode(row[(sample * samples.Bytes)..], values, stride);
    }

    private static int UnpackRuns(byte[] packed, byte[] bytes)
    {
        int to = 0;
        for (int from = 0; from + 1 < packed.Length && to < bytes.Length;)
        {
            int code = (sbyte)packed[from++], count = code == -128 ? 0 : Math.Min(Math.Abs(code) + 1, bytes.Length - to);
            if (code >= 0)
                packed.AsSpan(from, count = Math.Min(count, packed.Length - from)).CopyTo(bytes.AsSpan(to));
            else
                bytes.AsSpan(to, count).Fill(packed[from]);
            (from, to) = (from + (code >= 0 ? count : Math.Sign(count)), to + count);
        }

        return to;
    }

    private void Accumulate<T>(Span<byte> row)
        where T : struct, IBinaryInteger<T>
    {
        Span<T> values = MemoryMarshal.Cast<byte, T>(row);
        for (int i = stride; i < values.Length; i++)
            values[i] += values[i - stride];
    }

    // Widths such as 1, 4 and 12 bits are packed highest bit first. Only 24 bits follow the file's byte order.
    private void UnpackBits(Span<byte> row, int sample, Span<float> values)
    {
        int bits = layout.Samples.Bits;
        for (int i = 0; i < values.Length; i++)
        {
            long value = 0, first = ((long)i * stride + sample) * bits;
            for (long bit = first; bit < first + bits; bit++)
                value = value << 1 | (uint)(row[(int)(bit >> 3)] >> (7 - (int)(bit & 7)) & 1);
            value = bits == 24 ? page.Unsigned(row.Slice((int)(first >> 3), 3)) : value;
            values[i] = layout.Samples.Kind == SampleKind.Signed ? value << (64 - bits) >> (64 - bits) : value;
        }
    }
}
