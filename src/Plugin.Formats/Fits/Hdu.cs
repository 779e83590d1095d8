using System.Text;

namespace Faint.Formats.Fits;

/// <summary>A header, and the place of its data.</summary>
internal sealed class Hdu
{
    public const int Block = 2880;

    private Hdu(List<MetadataEntry> entries, long start, long dataStart)
    {
        (Entries, Start, DataStart) = (entries, start, dataStart);
        Bitpix = (int)Whole("BITPIX", -64, 64);
        if (Bitpix is not (8 or 16 or 32 or 64 or -32 or -64))
            throw Faults.Damaged($"BITPIX is {Bitpix}");
        Axes = [.. Enumerable.Range(1, (int)Whole("NAXIS", 0, 999)).Select(axis => Whole($"NAXIS{axis}", 0, 1e15))];
        bool groups = Find("GROUPS") == "T" && Axes is [0, ..];
        double values = Axes.Count == 0 ? 0 : Axes.Skip(groups ? 1 : 0).Aggregate(1.0, (product, axis) => product * axis);
        double bytes = Math.Abs(Bitpix) / 8 * (start > 0 || groups ? (Number("GCOUNT") ?? 1) * ((Number("PCOUNT") ?? 0) + values) : values);
        DataBytes = bytes is >= 0 and < 1e18 ? (long)bytes : throw Faults.Damaged("its header gives an impossible size");
    }

    public IReadOnlyList<MetadataEntry> Entries { get; }

    public long Start { get; }

    public long DataStart { get; }

    public long DataBytes { get; }

    public long End => DataStart + Padded(DataBytes);

    public int Bitpix { get; }

    public IReadOnlyList<long> Axes { get; }

    public bool IsImage => (Start == 0 || Find("XTENSION") is "IMAGE" or "IUEIMAGE") && Axes.Count > 0 && !Axes.Contains(0);

    public static long Padded(long bytes) => (bytes + Block - 1) / Block * Block;

    /// <summary>Every unit of a file. What follows the last one, such as a camera's extra zeros, is ignored.</summary>
    public static List<Hdu> ReadAll(Stream stream)
    {
        List<Hdu> units = [Read(stream, 0)];
        var word = new byte[8];
        while (units[^1].End + word.Length <= stream.Length)
        {
            stream.Position = units[^1].End;
            stream.ReadExactly(word);
            if (!word.AsSpan().SequenceEqual("XTENSION"u8))
                break;
            units.Add(Read(stream, units[^1].End));
        }

        long needed = units[^1].DataBytes == 0 ? 0 : units[^1].DataStart + units[^1].DataBytes;
        return needed <= stream.Length ? units : throw Faults.Truncated(stream.Length, needed);
    }

    public string? Find(string key) => Entries.FirstOrDefault(entry => entry.Key == key)?.Value;

    /// <summary>Null if the card is absent or empty; one that holds something else is damage.</summary>
    public double? Number(string key) =>
        Find(key) is { Length: > 0 } text ? Text.Number(text) ?? throw Faults.Damaged($"{key} is '{text}', not a number") : null;

    public long Whole(string key, double least, double most) => Number(key) is double value && double.IsInteger(value) && value >= least && value <= most
        ? (long)value
        : throw Faults.Damaged($"{key} is {Find(key) ?? "missing"}");

    private static Hdu Read(Stream stream, long start)
    {
        stream.Position = start;
        List<StringBuilder> groups = [];
        var bytes = new byte[Card.Length];
        while (stream.Position - start < Limits.HeaderBytes)
        {
            if (stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
                throw Faults.Damaged("a header has no END card");
            string card = string.Concat(bytes.Select(letter => letter < ' ' ? ' ' : letter > '~' ? '?' : (char)letter));
            if (card.StartsWith("END     ", StringComparison.Ordinal))
                return new Hdu([.. groups.Select(group => Card.Parse(group.ToString()))], start, start + Padded(stream.Position - start));
            if (card.StartsWith("CONTINUE ", StringComparison.Ordinal) && groups.Count > 0)
                groups[^1].Append(card);
            else
                groups.Add(new StringBuilder(card));
        }

        throw new BadInputException($"a header passes the limit of {Limits.HeaderBytes >> 20} MB; check that the file is whole, and shorten the header");
    }
}
