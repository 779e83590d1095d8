using BitMiracle.LibTiff.Classic;

namespace Faint.Formats.Tiff;

/// <summary>
/// One directory of a TIFF or BigTIFF, in either byte order. LibTiff.NET reads neither big-endian BigTIFF nor the private tags in
/// which microscopes keep their axes. Values are read when they are asked for.
/// </summary>
internal sealed class TiffDirectory
{
    public const TiffTag LsmTag = (TiffTag)34412;

    /// <summary>How many places an offset of 32 bits tells apart.</summary>
    public const long OffsetRange = 1L << 32;

    private readonly Dictionary<int, (int Type, long Count, long Position)> fields = [];
    private readonly int word;

    private TiffDirectory(Stream stream, bool bigEndian, int word, long position, bool isLsm)
    {
        (Stream, BigEndian, this.word, Position) = (stream, bigEndian, word, position);
        int head = word == 8 ? 8 : 2, length = 4 + 2 * word;
        long count = Unsigned(Read(position, head));
        byte[] table = Read(position + head, Math.Min(count, ushort.MaxValue) * length + word);
        for (int at = 0; at + length < table.Length; at += length)
        {
            var (tag, type, items) = (Unsigned(table.AsSpan(at, 2)), (int)Unsigned(table.AsSpan(at + 2, 2)), Unsigned(table.AsSpan(at + 4, word)));
            bool inline = (double)items * SizeOf(type) <= word;
            fields.TryAdd((int)tag, (type, items, inline ? position + head + at + 4 + word : Unsigned(table.AsSpan(at + 4 + word, word))));
        }

        NextPosition = Unsigned(table.AsSpan(^word));
        IsLsm = isLsm || Find(LsmTag) is not null;

        // Old LSM files give the depths of two channels by their offset, though they would fit in the field.
        if (IsLsm && Wholes(TiffTag.BITSPERSAMPLE) is [long low, long high] && !(low is 8 or 16 or 32 && high is 8 or 16 or 32))
            fields[(int)TiffTag.BITSPERSAMPLE] = fields[(int)TiffTag.BITSPERSAMPLE] with { Position = high << 16 | low };
    }

    public Stream Stream { get; }

    public bool BigEndian { get; }

    public long Position { get; }

    /// <summary>Whether the file is a Zeiss LSM, which breaks some of TIFF's rules.</summary>
    public bool IsLsm { get; }

    /// <summary>An LSM file grows past 4 GB, and keeps only the low bits of its offsets.</summary>
    public bool HasWrappedOffsets => IsLsm && Stream.Length >= OffsetRange;

    public bool IsReduced => (Whole(TiffTag.SUBFILETYPE) & (int)FileType.REDUCEDIMAGE) != 0;

    public bool IsPlanar => (PlanarConfig)Whole(TiffTag.PLANARCONFIG, 1) == PlanarConfig.SEPARATE;

    private long NextPosition { get; }

    public static bool Starts(ReadOnlySpan<byte> start) => start is [0x49, 0x49, 42 or 43, 0, ..] or [0x4d, 0x4d, 0, 42 or 43, ..];

    public static TiffDirectory First(Stream stream)
    {
        var head = new byte[16];
        stream.Position = 0;
        stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        if (!Starts(head))
            throw Faults.Damaged("it does not start as a TIFF does");
        bool bigEndian = head[0] == 'M';
        int word = head[bigEndian ? 3 : 2] == 43 ? 8 : 4;
        return new TiffDirectory(stream, bigEndian, word, Unsigned(head.AsSpan(word, word), bigEndian), isLsm: false);
    }

    public TiffDirectory At(long position) => new(Stream, BigEndian, word, position, IsLsm);

    /// <summary>This directory and those that follow it. A chain that loops ends there.</summary>
    public IEnumerable<TiffDirectory> Chain()
    {
        HashSet<long> seen = [0, Position];
        for (TiffDirectory directory = this; ; directory = At(directory.NextPosition))
        {
            yield return directory;
            if (!seen.Add(directory.NextPosition))
                yield break;
            Limits.CheckSize(1, 1, seen.Count - 1);
        }
    }

    public (long Count, long Position)? Find(TiffTag tag) => fields.TryGetValue((int)tag, out var field) ? (field.Count, field.Position) : null;

    public long[] Wholes(TiffTag tag) => fields.TryGetValue((int)tag, out var field) && field.Type is 1 or 3 or 4 or 8 or 9 or 13 or 16 or 17 or 18
        ? [.. Bytes(tag).Chunk(SizeOf(field.Type)).Select(bytes => Unsigned(bytes))]
        : [];

    public int Whole(TiffTag tag, int absent = 0) => Wholes(tag) is [long first, ..] ? (int)Math.Min(first, int.MaxValue) : absent;

    public double? Fraction(TiffTag tag) => Bytes(tag) is { Length: 8 } bytes && fields[(int)tag].Type == 5
        && (double)Unsigned(bytes.AsSpan(0, 4)) / Unsigned(bytes.AsSpan(4)) is > 0 and < 1e30 and var value ? value : null;

    /// <summary>Whole numbers or fractions.</summary>
    public double[] Numbers(TiffTag tag) => fields.GetValueOrDefault((int)tag).Type == 5
        ? [.. Bytes(tag).Chunk(8).Select(pair => (double)Unsigned(pair.AsSpan(0, 4)) / Unsigned(pair.AsSpan(4))).Where(double.IsFinite)]
        : [.. Wholes(tag).Select(whole => (double)whole)];

    /// <summary>The start of a text that may be long.</summary>
    public string? FirstWords(TiffTag tag) => Find(tag) is var (count, position) ? Text.Decode(Read(position, Math.Min(count, 4096))) : null;

    public string? Words(TiffTag tag) => Find(tag) is null ? null : Text.Decode(Bytes(tag)).TrimEnd('\0');

    public byte[] Bytes(TiffTag tag) =>
        fields.TryGetValue((int)tag, out var field) ? Read(field.Position, Math.Min(field.Count, int.MaxValue) * SizeOf(field.Type)) : [];

    /// <summary>Bytes of the file, which must hold them all.</summary>
    public byte[] Read(long position, long length, long most = Limits.HeaderBytes)
    {
        if (position < 0 || length < 0 || (double)position + length > Stream.Length)
            throw Faults.Truncated(Stream.Length, (double)position + length);
        if (length > most)
            throw new BadInputException($"one of its parts passes the limit of {most >> 20} MB; save it again with less metadata or smaller strips");
        var bytes = new byte[length];
        Stream.Position = position;
        Stream.ReadExactly(bytes);
        return bytes;
    }

    /// <summary>Bytes that only describe the image. There are none unless the file holds them all.</summary>
    public byte[] ReadIfThere(long position, long length) =>
        length is >= 0 and <= Limits.HeaderBytes && (double)position + length <= Stream.Length ? Read(position, length) : [];

    public long Unsigned(ReadOnlySpan<byte> bytes) => Unsigned(bytes, BigEndian);

    private static long Unsigned(ReadOnlySpan<byte> bytes, bool bigEndian)
    {
        long value = 0;
        for (int i = 0; i < bytes.Length; i++)
            value = value << 8 | bytes[bigEndian ? i : bytes.Length - 1 - i];
        return value & long.MaxValue;
    }

    private static int SizeOf(int type) => type switch { 3 or 8 => 2, 4 or 9 or 11 or 13 => 4, 5 or 10 or 12 or 16 or 17 or 18 => 8, _ => 1 };
}
