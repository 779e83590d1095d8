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
    private readonly (Predictor Kind, int Pixels) predictor = PredictorOf(page);
    private readonly bool reversed = page.Whole(TiffTag.FILLORDER) == 2, isLosslessJpeg = TiffPage.IsLosslessJpeg(page);

    public static bool Knows(Compression compression) => IsPicture(compression) || compression is Compression.NONE or Compression.LZW
        or Compression.PACKBITS or Compression.DEFLATE or Compression.ADOBE_DEFLATE or Zstd;

    /// <summary>Whether a piece is unpacked whole, where the other codecs give it row by row.</summary>
    public static bool IsPicture(Compression compression) =>
        compression is Compression.JPEG or Compression.CCITTRLE or Compression.CCITTFAX3 or Compression.CCITTFAX4;

    /// <summary>The rows of a piece from <paramref name="first"/> up to <paramref name="end"/>. The array is reused.</summary>
    public IEnumerable<byte[]> Unpack(long start, long length, int rowBytes, int rows, int first, int end)
    {
        bool plain = compression == Compression.NONE;
        double reach = plain ? start + (double)rowBytes * end : start;
        if (reach > page.Stream.Length)
            throw Faults.Truncated(page.Stream.Length, reach);
        page.Stream.Position = plain ? start + (long)rowBytes * first : start;
        using Stream bytes = Open(plain ? long.MaxValue : Math.Min(length, page.Stream.Length - start), rowBytes, rows, end);
        var row = new byte[rowBytes];
        for (int y = plain ? first : 0; y < end; y++)
        {
            if (Inflating.Fill(bytes, row) < rowBytes)
                throw Faults.Damaged("a strip or tile ends early");
            if (y >= first)
                yield return row;
        }
    }

    public void Decode(Span<byte> row, int sample, Span<float> values)
    {
        Samples samples = layout.Samples;
        if (!samples.IsKnown)
        {
            UnpackBits(row, sample, values);
            return;
        }

        if (predictor.Kind == Predictor.FLOATINGPOINT)
        {
            Accumulate<byte>(row);
            Inflating.Unshuffle(row, samples.Bytes);
            samples = samples with { BigEndian = true };
        }
        else if (predictor.Kind == Predictor.HORIZONTAL)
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

    // DNG's predictors look 2 or 4 pixels back, to a site of the same colour.
    private static (Predictor Kind, int Pixels) PredictorOf(TiffDirectory page) =>
        (page.Whole(TiffTag.COMPRESSION, 1) == 1 ? 1 : page.Whole(TiffTag.PREDICTOR, 1)) switch
        {
            <= 3 and var kind => ((Predictor)kind, 1),
            34892 => (Predictor.HORIZONTAL, 2),
            34893 => (Predictor.HORIZONTAL, 4),
            34894 => (Predictor.FLOATINGPOINT, 2),
            34895 => (Predictor.FLOATINGPOINT, 4),
            var other => throw new BadInputException($"TIFF with predictor {other} is not supported; save it without one"),
        };

    private Stream Open(long length, int rowBytes, int rows, int rowsWanted)
    {
        var packed = new PieceBytes(page.Stream, length, reversed);
        return compression switch
        {
            Compression.NONE => packed,
            Compression.LZW => new Lzw(packed),
            Compression.PACKBITS => new PackBits(packed),
            Compression.DEFLATE or Compression.ADOBE_DEFLATE => new ZLibStream(packed, CompressionMode.Decompress),
            Zstd => new ZstdSharp.DecompressionStream(packed),
            _ when isLosslessJpeg => new Dng.LosslessJpeg(packed, (long)rowBytes / sizeof(ushort) * rows, page.BigEndian),
            _ => Picture(),
        };

        MemoryStream Picture()
        {
            Buffers.Reclaim((double)rowBytes * rows);
            Limits.CheckUnpacked(length, length);
            var stored = new byte[length];
            packed.ReadExactly(stored);
            if (compression == Compression.JPEG)
                Pictures.JpegScans.CheckPiece(page.Bytes(TiffTag.JPEGTABLES), stored, rowsWanted);
            var bytes = new byte[checked(rowBytes * rows)];
            int filled = PictureCodecs.Unpack(page, layout with { Width = across, Height = rows, SamplesPerPixel = stride }, stored, bytes);
            return new MemoryStream(bytes, 0, Math.Max(filled, 0));
        }
    }

    private void Accumulate<T>(Span<byte> row)
        where T : struct, IBinaryInteger<T>
    {
        Span<T> values = MemoryMarshal.Cast<byte, T>(row);
        int back = stride * predictor.Pixels;
        for (int i = back; i < values.Length; i++)
            values[i] += values[i - back];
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
