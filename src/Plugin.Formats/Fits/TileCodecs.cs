using System.Buffers.Binary;
using System.IO.Compression;

namespace Faint.Formats.Fits;

/// <summary>Turns a compressed tile into big-endian numbers. Their size follows from the length of the result.</summary>
internal sealed class TileCodecs
{
    private readonly Hdu unit;
    private readonly string method;

    public TileCodecs(Hdu unit)
    {
        this.unit = unit;
        method = unit.Find("ZCMPTYPE") ?? "";
        if (method is not ("RICE_1" or "RICE_ONE" or "GZIP_1" or "GZIP_2" or "HCOMPRESS_1" or "PLIO_1" or "BZIP2_1" or "NOCOMPRESS"))
            throw new BadInputException($"its tiles are compressed with {method}, which is not read; unpack it with the program that wrote it");
    }

    // The size of a sample is not stated, but gzip's last four bytes give the length.
    public static byte[] Gunzip(byte[] packed, int count)
    {
        long stated = packed.Length < sizeof(uint) ? 0 : BinaryPrimitives.ReadUInt32LittleEndian(packed.AsSpan(^sizeof(uint)));
        bool isPlausible = stated % count == 0 && stated / count is 1 or 2 or 4;
        return Inflate(new GZipStream(new MemoryStream(packed), CompressionMode.Decompress), isPlausible ? stated : sizeof(double) * count);
    }

    public byte[] Unpack(byte[] packed, int count) => method switch
    {
        "NOCOMPRESS" => packed,
        "GZIP_1" => Gunzip(packed, count),
        "GZIP_2" => Unshuffled(Gunzip(packed, count), count),
        "BZIP2_1" => Inflate(new Bzip2(new MemoryStream(packed)), sizeof(double) * count),
        "HCOMPRESS_1" => Stored(Hcompress.Unpack(packed, count, smooth: Setting("SMOOTH") is string key && unit.Find(key) is not ("0" or "F")), 0),

        // PLIO has no negative numbers, so CFITSIO gives it unsigned 16-bit pixels with their BZERO already added.
        "PLIO_1" => Stored(Plio.Unpack(packed, count), unit.ImageBitpix == 16 && unit.Number("BZERO") == 32768 ? 32768 : 0),
        _ => new Rice(packed).Unpack(count, Math.Min(Setting("BYTEPIX", 4), 4), Setting("BLOCKSIZE", 32)),
    };

    private static byte[] Inflate(Stream inflater, long most)
    {
        using (inflater)
        {
            var bytes = new byte[most];
            Array.Resize(ref bytes, Inflating.Fill(inflater, bytes));
            return bytes;
        }
    }

    private static byte[] Unshuffled(byte[] bytes, int count)
    {
        if (bytes.Length >= count)
            Inflating.Unshuffle(bytes, bytes.Length / count);
        return bytes;
    }

    // A lossy tile can overshoot the range of the image's type. It is then clipped, as CFITSIO does.
    private byte[] Stored(long[] values, long zero)
    {
        var (least, most) = unit.ImageBitpix switch
        {
            8 => (byte.MinValue, byte.MaxValue),
            16 => (short.MinValue, short.MaxValue),
            _ => (int.MinValue, int.MaxValue),
        };
        var bytes = new byte[values.Length * sizeof(int)];
        for (int i = 0; i < values.Length; i++)
            BinaryPrimitives.WriteInt32BigEndian(bytes.AsSpan(i * sizeof(int)), (int)Math.Clamp(values[i] - zero, least, most));
        return bytes;
    }

    // The key of the card that holds a setting's value.
    private string? Setting(string name) =>
        Enumerable.Range(1, 9).Where(i => unit.Find($"ZNAME{i}") == name).Select(i => $"ZVAL{i}").FirstOrDefault();

    private int Setting(string name, int usual) => Setting(name) is string key ? (int)unit.Whole(key, 1, 1 << 20) : usual;
}
