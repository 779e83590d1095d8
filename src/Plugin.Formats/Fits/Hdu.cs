using System.Text;

namespace Faint.Formats.Fits;

/// <summary>A header, and the place of its data.</summary>
internal sealed class Hdu
{
    public const int Block = 2880;
    private readonly Dictionary<string, string> values = [];

    private Hdu(List<MetadataEntry> entries, long start, long dataStart)
    {
        (Entries, Start, DataStart) = (entries, start, dataStart);
        foreach (MetadataEntry entry in entries)
            values.TryAdd(entry.Key, entry.Value);
        Axes = AxesOf("NAXIS");
        bool groups = Find("GROUPS") == "T" && Axes is [0, ..];
        double count = Axes.Count == 0 ? 0 : Axes.Skip(groups ? 1 : 0).Aggregate(1.0, (product, axis) => product * axis);
        double bytes = Math.Abs(BitpixOf("BITPIX")) / 8 * (start > 0 || groups ? (Number("GCOUNT") ?? 1) * ((Number("PCOUNT") ?? 0) + count) : count);
        DataBytes = bytes is >= 0 and < 1e18 ? (long)bytes : throw Faults.Damaged("its header gives an impossible size");
    }

    public IReadOnlyList<MetadataEntry> Entries { get; }

    public long Start { get; }

    public long DataStart { get; }

    public long DataBytes { get; }

    public long End => DataStart + Padded(DataBytes);

    public IReadOnlyList<long> Axes { get; }

    public string Name => Find("EXTNAME") ?? (Start == 0 ? "PRIMARY" : "");

    /// <summary>Its name, with its version if that is not the first.</summary>
    public string Title => Find("EXTVER") is null or "" or "1" ? Name : $"{Name},{Find("EXTVER")}";

    public bool IsTiled => Start > 0 && Find("ZIMAGE") == "T";

    public IReadOnlyList<long> ImageAxes => IsTiled ? AxesOf("ZNAXIS") : Axes;

    public int ImageBitpix => BitpixOf(IsTiled ? "ZBITPIX" : "BITPIX");

    public bool IsImage => (Start == 0 || IsTiled || Find("XTENSION") is "IMAGE" or "IUEIMAGE") && ImageAxes.Count > 0 && !ImageAxes.Contains(0);

    public static long Padded(long bytes) => (bytes + Block - 1) / Block * Block;

    /// <summary>Every unit of a file. What follows the last one, such as a camera's extra zeros, is ignored.</summary>
    public static List<Hdu> ReadAll(FitsBytes file)
    {
        List<Hdu> units = [];
        long allowance = Limits.HeaderBytes;
        do
        {
            Hdu unit = Read(file, units.LastOrDefault()?.End ?? 0, ref allowance);
            if (unit is { IsImage: true, ImageAxes: [long width, long height, ..] })
                Limits.CheckSize(width, height, 1);
            if (unit.DataBytes > 0 && !file.Reaches(unit.DataStart + unit.DataBytes))
                throw Faults.Truncated(file.Stream.Length, unit.DataStart + unit.DataBytes);
            units.Add(unit);
        }
        while (file.Read(units[^1].End, 8)?.AsSpan().SequenceEqual("XTENSION"u8) == true);
        return units;
    }

    public string? Find(string key) => values.GetValueOrDefault(key);

    /// <summary>Null if the card is absent or empty; one that holds something else is damage.</summary>
    public double? Number(string key) =>
        Find(key) is { Length: > 0 } text ? Text.Number(text) ?? throw Faults.Damaged($"{key} is '{text}', not a number") : null;

    public long Whole(string key, double least, double most) =>
        Number(key) is double value && double.IsInteger(value) && value >= least && value <= most
        ? (long)value
        : throw Faults.Damaged($"{key} is {Find(key) ?? "missing"}");

    private static Hdu Read(FitsBytes file, long start, ref long allowance)
    {
        List<StringBuilder> groups = [];
        for (long at = start; (allowance -= Card.Length) >= 0; at += Card.Length)
        {
            byte[] bytes = file.Read(at, Card.Length) ?? throw Faults.Damaged("a header has no END card");
            string card = string.Concat(bytes.Select(letter => letter < ' ' ? ' ' : letter > '~' ? '?' : (char)letter));
            if (card.StartsWith("END     ", StringComparison.Ordinal))
                return new Hdu([.. groups.Select(group => Card.Parse(group.ToString()))], start, start + Padded(at + Card.Length - start));
            if (card.StartsWith("CONTINUE ", StringComparison.Ordinal) && groups.Count > 0)
                groups[^1].Append(card);
            else
                groups.Add(new StringBuilder(card));
        }

        throw new BadInputException($"its headers pass the limit of {Limits.HeaderBytes >> 20} MB; check that the file is whole, and shorten them");
    }

    private long[] AxesOf(string key) => [.. Enumerable.Range(1, (int)Whole(key, 0, 999)).Select(axis => Whole(key + axis, 0, 1e15))];

    private int BitpixOf(string key) =>
        (int)Whole(key, -64, 64) is (8 or 16 or 32 or 64 or -32 or -64) and var bitpix ? bitpix : throw Faults.Damaged($"{key} is {Find(key)}");
}
