using System.Buffers.Binary;
using System.Text;

namespace Faint.Instruments;

/// <summary>The numbers and text of a header, by their offsets. One that lies past the end means that the file is damaged.</summary>
internal readonly record struct Fields(byte[] Bytes, bool BigEndian = false)
{
    public int Length => Bytes.Length;

    public byte Byte(long at) => Slice(at, 1)[0];

    public short Int16(long at) =>
        BigEndian ? BinaryPrimitives.ReadInt16BigEndian(Slice(at, 2)) : BinaryPrimitives.ReadInt16LittleEndian(Slice(at, 2));

    public int Int32(long at) => BigEndian ? BinaryPrimitives.ReadInt32BigEndian(Slice(at, 4)) : BinaryPrimitives.ReadInt32LittleEndian(Slice(at, 4));

    public long Int64(long at) =>
        BigEndian ? BinaryPrimitives.ReadInt64BigEndian(Slice(at, 8)) : BinaryPrimitives.ReadInt64LittleEndian(Slice(at, 8));

    /// <summary>Null unless it is finite. It passes through its shortest decimal, so that 0.3 stays 0.3.</summary>
    public double? Single(long at) =>
        Text.Number(BitConverter.Int32BitsToSingle(Int32(at)).ToString(System.Globalization.CultureInfo.InvariantCulture));

    /// <summary>Null unless it is finite.</summary>
    public double? Double(long at) => BitConverter.Int64BitsToDouble(Int64(at)) is var value && double.IsFinite(value) ? value : null;

    /// <summary>The text of a field, up to its first zero.</summary>
    public string Latin1(long at, long count) => Encoding.Latin1.GetString(Slice(at, count)).Split('\0', 2)[0];

    public ReadOnlySpan<byte> Slice(long at, long count) => at >= 0 && count >= 0 && count <= Length - at
        ? Bytes.AsSpan((int)at, (int)count)
        : throw Faults.Damaged("one of its headers ends too soon");
}

/// <summary>Reads at places that a file gives, and so cannot be trusted. Each read locks the stream.</summary>
internal static class StreamPlaces
{
    public static void CheckHolds(this Stream stream, double start, double count)
    {
        if (start < 0 || count < 0)
            throw Faults.Damaged("it gives a negative size or offset");
        if (start + count > stream.Length)
            throw Faults.Truncated(stream.Length, start + count);
    }

    public static void ReadAt(this Stream stream, long start, Span<byte> bytes)
    {
        lock (stream)
        {
            stream.CheckHolds(start, bytes.Length);
            stream.Position = start;
            stream.ReadExactly(bytes);
        }
    }

    public static Fields ReadHeader(this Stream stream, long start, long count, bool bigEndian = false)
    {
        stream.CheckHolds(start, count);
        if (count > Limits.HeaderBytes)
            throw Refusals.LargeHeader();
        var bytes = new byte[count];
        stream.ReadAt(start, bytes);
        return new Fields(bytes, bigEndian);
    }

    /// <summary>Unpacks a piece of the stream, which must fill that many bytes.</summary>
    public static byte[] Unpack(this Stream stream, long start, long count, double unpackedBytes, Func<Stream, Stream> codec)
    {
        stream.CheckHolds(start, count);
        Limits.CheckUnpacked(Math.Max(unpackedBytes, count), count);
        var packed = new byte[count];
        stream.ReadAt(start, packed);
        var unpacked = new byte[(int)unpackedBytes];
        using Stream inflater = codec(new MemoryStream(packed));
        if (Inflating.Fill(inflater, unpacked) < unpacked.Length)
            throw Faults.MissingRows();

        // A codec checks its checksum only when it is asked to go past the last byte.
        Inflating.Fill(inflater, stackalloc byte[1]);
        return unpacked;
    }
}
