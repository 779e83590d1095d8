using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;

namespace Faint.Formats.Pictures;

/// <summary>Writes a PNG row by row. ImageSharp's encoder holds the whole picture, and several copies of the whole file.</summary>
internal static class PngWriter
{
    private const int ChunkBytes = 1 << 16;
    private const byte Grey = 0, Rgb = 2, PaethFilter = 4;
    private const uint CrcPolynomial = 0xedb88320;

    private static readonly uint[] CrcTable = [.. Enumerable.Range(0, 256)
        .Select(value => Enumerable.Range(0, 8).Aggregate((uint)value, (crc, _) => crc >> 1 ^ (crc & 1) * CrcPolynomial))];

    public static void Write(Frame frame, Stream stream, Quantiser quantiser, IEnumerable<(string Key, string Value)> texts)
    {
        FrameInfo info = frame.Info;
        byte[] header = [0, 0, 0, 0, 0, 0, 0, 0, (byte)quantiser.Bits, info.Planes == 1 ? Grey : Rgb, 0, 0, 0];
        BinaryPrimitives.WriteInt32BigEndian(header, info.Width);
        BinaryPrimitives.WriteInt32BigEndian(header.AsSpan(4), info.Height);
        stream.Write([0x89, .. "PNG\r\n\x1a\n"u8]);
        WriteChunk(stream, "IHDR"u8, header);
        foreach (var (key, value) in texts)
            WriteText(stream, key, value);
        WritePixels(frame, stream, quantiser);
        WriteChunk(stream, "IEND"u8, []);
    }

    private static void WriteText(Stream stream, string key, string value)
    {
        byte[] name = Encoding.Latin1.GetBytes(key);
        if (value.All(letter => letter <= byte.MaxValue))
            WriteChunk(stream, "tEXt"u8, [.. name, 0, .. Encoding.Latin1.GetBytes(value)]);
        else
            WriteChunk(stream, "iTXt"u8, [.. name, 0, 0, 0, 0, 0, .. Encoding.UTF8.GetBytes(value)]);
    }

    private static void WritePixels(Frame frame, Stream stream, Quantiser quantiser)
    {
        var stored = new Samples(SampleKind.Unsigned, quantiser.Bits, BigEndian: true);
        int pixelBytes = frame.Info.Planes * stored.Bytes;
        byte[] above = new byte[frame.Info.Width * pixelBytes], filtered = [PaethFilter, .. above];
        using var packed = new MemoryStream();
        using (var deflater = new ZLibStream(packed, CompressionLevel.Optimal, leaveOpen: true))
        {
            foreach (byte[] row in PixelRows.Of(frame, 0, frame.Info.Planes, quantiser))
            {
                stored.Swap(row);
                for (int i = 0; i < row.Length; i++)
                    filtered[i + 1] = (byte)(row[i] - (i < pixelBytes ? above[i] : Paeth(row[i - pixelBytes], above[i], above[i - pixelBytes])));
                row.CopyTo(above, 0);
                deflater.Write(filtered);
                if (packed.Length >= ChunkBytes)
                    WriteData();
            }
        }

        WriteData();

        void WriteData()
        {
            WriteChunk(stream, "IDAT"u8, packed.GetBuffer().AsSpan(0, (int)packed.Length));
            packed.SetLength(0);
        }
    }

    // Of the three neighbours, the one nearest to left + above - corner.
    private static int Paeth(int left, int above, int corner)
    {
        int fromLeft = Math.Abs(above - corner), fromAbove = Math.Abs(left - corner), fromCorner = Math.Abs(left + above - 2 * corner);
        return fromLeft <= fromAbove && fromLeft <= fromCorner ? left : fromAbove <= fromCorner ? above : corner;
    }

    private static void WriteChunk(Stream stream, ReadOnlySpan<byte> kind, ReadOnlySpan<byte> data)
    {
        Span<byte> number = stackalloc byte[sizeof(uint)];
        BinaryPrimitives.WriteInt32BigEndian(number, data.Length);
        stream.Write(number);
        stream.Write(kind);
        stream.Write(data);
        BinaryPrimitives.WriteUInt32BigEndian(number, ~Crc(Crc(uint.MaxValue, kind), data));
        stream.Write(number);
    }

    private static uint Crc(uint crc, ReadOnlySpan<byte> bytes)
    {
        foreach (byte value in bytes)
            crc = CrcTable[(byte)(crc ^ value)] ^ crc >> 8;
        return crc;
    }
}
