using System.Text;
using BitMiracle.LibTiff.Classic;

namespace Faint.Formats.Tiff;

/// <summary>What ImageJ keeps in its own two tags: the Info text, each page's label, and each channel's display range and lookup table.</summary>
internal sealed record ImageJBlocks(string? Info, string[] Labels, DisplayRange[] Ranges, Rgb[][] Tables)
{
    private const TiffTag Lengths = (TiffTag)50838, Blocks = (TiffTag)50839;
    private const int Magic = 0x494a494a, InfoKind = 0x696e666f, LabelKind = 0x6c61626c, RangeKind = 0x72616e67, TableKind = 0x6c757473;
    private const int Levels = 256, TableBytes = 3 * Levels;
    private static readonly Rgb White = new(255, 255, 255);

    public static ImageJBlocks Read(TiffDirectory page)
    {
        ILookup<long, byte[]> blocks = Split(page).ToLookup(block => block.Kind, block => block.Bytes);
        Encoding encoding = page.BigEndian ? Encoding.BigEndianUnicode : Encoding.Unicode;
        double[] ends = [.. blocks[RangeKind].Take(1).SelectMany(block => block.Chunk(sizeof(double))).Where(end => end.Length == sizeof(double))
            .Select(end => BitConverter.ToDouble(page.BigEndian ? [.. Enumerable.Reverse(end)] : end))];
        Rgb[][] tables = [.. blocks[TableKind].Where(block => block.Length == TableBytes).Select(Table)];

        // A single channel has its table in TIFF's own tag, whatever its samples are.
        if (tables.Length == 0 && page.Find(TiffTag.COLORMAP)?.Count == TableBytes && page.Wholes(TiffTag.COLORMAP) is { Length: TableBytes } map)
        {
            Rgb[] table = Table([.. map.Select(level => (byte)(level >> 8))]);
            tables = table[^1] == default && table.Distinct().Count() == 1 ? [] : [table];
        }

        return new ImageJBlocks(
            blocks[InfoKind].Select(encoding.GetString).FirstOrDefault(text => text.Length > 0),
            [.. blocks[LabelKind].Select(encoding.GetString)],
            ends.All(double.IsFinite) ? [.. ends.Chunk(2).Select(pair => new DisplayRange(pair[0], pair[^1]))] : [],
            tables);
    }

    /// <summary>The fields of a frame whose pages hold that many of its channels each. The ranges are those to show its channels in.</summary>
    public static TiffField[] Fields(FrameInfo info, int samples, IReadOnlyList<DisplayRange> ranges)
    {
        bool hasTables = samples == 1 && info.ChannelDetails.Any(channel => channel.Colour is not null);
        bool hasRanges = samples == 1 && info.ChannelDetails.Any(channel => channel.Range is not null);
        byte[][] tables = hasTables ? [.. info.ChannelDetails.Select(TableOf)] : [];
        (int Kind, byte[][] Blocks)[] all =
        [
            (InfoKind, string.IsNullOrEmpty(info.Description) ? [] : [Encoding.Unicode.GetBytes(info.Description)]),
            (LabelKind, [.. LabelsOf(info, samples).Select(Encoding.Unicode.GetBytes)]),
            (RangeKind, hasRanges ? [[.. ranges.SelectMany(range => new[] { range.Low, range.High }).SelectMany(BitConverter.GetBytes)]] : []),
            (TableKind, tables),
        ];
        var kinds = Array.FindAll(all, item => item.Blocks.Length > 0);
        if (kinds.Length == 0)
            return [];
        int[] head = [Magic, .. kinds.SelectMany(item => new[] { item.Kind, item.Blocks.Length })];
        byte[][] blocks = [[.. head.SelectMany(BitConverter.GetBytes)], .. kinds.SelectMany(item => item.Blocks)];
        return
        [
            TiffField.Longs(Lengths, Array.ConvertAll(blocks, block => (long)block.Length)),
            TiffField.Raw(Blocks, [.. blocks.SelectMany(block => block)]),
            .. tables is [byte[] only] ? [TiffField.ColourMap(only)] : Array.Empty<TiffField>(),
        ];
    }

    /// <summary>Labels that are the same for each slice and time point are the channels' names.</summary>
    public FrameInfo Apply(FrameInfo info, int samples)
    {
        string[] heads = Array.ConvertAll(Labels, label => label.Split('\n')[0]);
        bool areNames = samples == 1 && info.Channels > 1 && heads.Length >= info.Channels
            && heads.Index().All(head => head.Item == heads[head.Index % info.Channels]);
        if (areNames && info.ChannelNames.Count == 0)
            info = info with { ChannelNames = heads[..info.Channels] };
        info = info.WithChannels((channel, number) => channel with
        {
            Table = Tables.Length == info.Channels ? Tables[number] : [],
            Range = Ranges.Length == info.Channels && Ranges[number].High > Ranges[number].Low ? Ranges[number] : null,
        });
        PlaneDetail[] planes = [.. Enumerable.Range(0, info.Planes).Select(index => info.Plane(index) with { Label = OwnLabel(index) })];
        return info.WithPlanes(planes) with { Description = Info ?? info.Description };

        string? OwnLabel(int index) => Labels.ElementAtOrDefault(index / samples) is { Length: > 0 } label
            && label != info.ChannelNames.ElementAtOrDefault(index % info.Channels) ? label : null;
    }

    // The first block lists how many of each kind follow.
    private static IEnumerable<(long Kind, byte[] Bytes)> Split(TiffDirectory page)
    {
        long[] lengths = page.Wholes(Lengths);
        byte[] bytes = page.Bytes(Blocks);
        if (lengths is not [>= 12, ..] || lengths.Sum(length => (double)length) > bytes.Length || page.Unsigned(bytes.AsSpan(0, 4)) != Magic)
            yield break;
        int block = 1, at = (int)lengths[0];
        for (int entry = 4; entry + 8 <= lengths[0]; entry += 8)
        {
            long kind = page.Unsigned(bytes.AsSpan(entry, 4)), count = page.Unsigned(bytes.AsSpan(entry + 4, 4));
            for (; count > 0 && block < Math.Min(lengths.Length, 2 * Limits.Planes); count--, at += (int)lengths[block++])
                yield return (kind, bytes[at..(at + (int)lengths[block])]);
        }
    }

    private static IEnumerable<string> LabelsOf(FrameInfo info, int samples)
    {
        bool hasNames = samples == 1 && info.ChannelNames.Count == info.Channels && info.Planes <= Acquisition.MostPlanes;
        if (!hasNames && info.PlaneDetails.All(plane => plane.Label is null))
            yield break;
        for (int index = 0; index < info.Planes; index += samples)
            yield return info.Plane(index).Label ?? (hasNames ? info.ChannelNames[index % info.Channels] : "");
    }

    // All the reds come first, then the greens, then the blues.
    private static Rgb[] Table(byte[] levels) =>
        [.. Enumerable.Range(0, Levels).Select(level => new Rgb(levels[level], levels[Levels + level], levels[2 * Levels + level]))];

    private static byte[] TableOf(ChannelDetail channel)
    {
        var (red, green, blue) = channel.Colour ?? White;
        IReadOnlyList<Rgb> table = channel.Table.Count == Levels
            ? channel.Table
            : [.. Enumerable.Range(0, Levels).Select(level => new Rgb(Dimmed(red, level), Dimmed(green, level), Dimmed(blue, level)))];
        return [.. table.Select(colour => colour.Red), .. table.Select(colour => colour.Green), .. table.Select(colour => colour.Blue)];

        static byte Dimmed(byte full, int level) => (byte)(full * level / byte.MaxValue);
    }
}
