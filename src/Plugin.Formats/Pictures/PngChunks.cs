using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;

namespace Faint.Formats.Pictures;

/// <summary>A PNG's header, palette and data chunks, read to tell whether it holds all its rows.</summary>
internal sealed class PngChunks
{
    private const int HeaderBytes = 13, LongestPalette = 768, MostDeflateRatio = 1032, Signature = 8, Framing = 12, SmallChunk = 1 << 19;

    // Adam7: the first column and row of each pass, and its steps.
    private static readonly (int X, int Y, int Across, int Down)[] Passes =
        [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)];

    private readonly Stream file;
    private readonly List<(long Start, long Length)> data = [], described = [(0, Signature)];
    private readonly double unpackedBytes;

    /// <exception cref="BadInputException">So little data cannot hold the size that it claims.</exception>
    /// <exception cref="EndOfStreamException">The chunks do not reach IEND.</exception>
    public PngChunks(Stream file)
    {
        this.file = file;
        byte[] head = new byte[8], header = [];
        for (long next = Signature; !head.AsSpan(4).SequenceEqual("IEND"u8);)
        {
            file.Position = next;
            file.ReadExactly(head);
            uint length = BinaryPrimitives.ReadUInt32BigEndian(head);
            ReadOnlySpan<byte> kind = head.AsSpan(4);
            if (kind.SequenceEqual("IHDR"u8))
                file.ReadExactly(header = header.Length == 0 ? new byte[HeaderBytes] : throw Faults.Damaged("it has two headers"));
            else if (kind.SequenceEqual("PLTE"u8) && length <= LongestPalette)
                file.ReadExactly(Palette = new byte[length]);
            else if (kind.SequenceEqual("IDAT"u8))
                data.Add((file.Position, length));
            if (Encoding.ASCII.GetString(kind) is "IHDR" or "tEXt" or "zTXt" or "iTXt" or "IEND")
                described.Add((next, (long)Framing + length));
            next += (long)Framing + length;
        }

        unpackedBytes = header.Length > 0 ? UnpackedBytes(header) : throw Faults.Damaged("it has no header");
        double packed = data.Sum(chunk => chunk.Length);
        if (unpackedBytes > packed * MostDeflateRatio)
            throw Faults.Damaged($"{packed} bytes cannot unpack to {unpackedBytes:F0}");
    }

    public byte[] Palette { get; } = [];

    /// <summary>The decoder copies each data chunk to check it, and the copies of large ones pile up.</summary>
    public double BytesCopied => data.Where(chunk => chunk.Length > SmallChunk).Sum(chunk => chunk.Length);

    /// <summary>The file with only its header and its text, since the library would read all the pixels' chunks to find those.</summary>
    public MemoryStream Description()
    {
        if (described.Sum(chunk => chunk.Length) > Limits.HeaderBytes)
            throw new BadInputException($"its text passes the limit of {Limits.HeaderBytes >> 20} MB; save it again with less metadata");
        var bytes = new MemoryStream();
        using var chunks = new Joined(file, new(described));
        chunks.CopyTo(bytes);
        return bytes;
    }

    public void CheckWhole()
    {
        using var inflater = new ZLibStream(new Joined(file, new(data)), CompressionMode.Decompress);
        var block = new byte[1 << 16];
        for (double left = unpackedBytes; left > 0; left -= block.Length)
        {
            int wanted = (int)Math.Min(left, block.Length);
            if (Inflating.Fill(inflater, block.AsSpan(0, wanted)) < wanted)
                throw Faults.MissingRows();
        }
    }

    // Each row of each pass starts with the byte that names its filter.
    private static double UnpackedBytes(byte[] header)
    {
        double width = BinaryPrimitives.ReadUInt32BigEndian(header), height = BinaryPrimitives.ReadUInt32BigEndian(header.AsSpan(4));
        Limits.CheckSize(width, height, 1);
        int bits = header[8] * header[9] switch { 2 => 3, 4 => 2, 6 => 4, _ => 1 };
        return (from pass in header[12] == 1 ? Passes : [(0, 0, 1, 1)]
                let columns = Math.Ceiling((width - pass.X) / pass.Across)
                where columns > 0
                select (1 + Math.Ceiling(columns * bits / 8)) * Math.Ceiling((height - pass.Y) / pass.Down)).Sum();
    }

    private sealed class Joined(Stream file, Queue<(long Start, long Length)> chunks) : OneWayStream
    {
        private long left;

        public override int Read(Span<byte> buffer)
        {
            while (left == 0 && chunks.TryDequeue(out var chunk))
                (file.Position, left) = chunk;
            int read = file.Read(buffer[..(int)Math.Min(buffer.Length, left)]);
            left -= read;
            return read;
        }
    }
}
