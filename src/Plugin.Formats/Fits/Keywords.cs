using System.Text.RegularExpressions;

namespace Faint.Formats.Fits;

/// <summary>The cards that stand for a frame's own fields. docs/formats.md lists them.</summary>
internal static partial class Keywords
{
    private const int MostNames = 999;

    /// <summary>Whether a card describes the stored numbers or is one of ours. Such cards are made anew for each file.</summary>
    public static bool IsManaged(string key) => Managed().IsMatch(key);

    /// <summary>A compressed image's own cards, without those of the table that holds it.</summary>
    public static MetadataEntry[] WithoutTable(IEnumerable<MetadataEntry> entries) =>
        [.. entries.Where(entry => !Table().IsMatch(entry.Key) && entry is not { Key: "EXTNAME", Value: "COMPRESSED_IMAGE" })];

    /// <summary>A frame's description from its header, and from its axes after the first two.</summary>
    public static FrameInfo Read(int width, int height, IReadOnlyList<int> axes, IReadOnlyList<MetadataEntry> entries)
    {
        var all = new FrameInfo(width, height) { Metadata = entries };
        int[] lengths = [.. axes.Where(length => length > 1)];
        string letters = all.Find("FNTAXES") is string own && own.Length == lengths.Length ? own
            : lengths is [3] && all.Find("CTYPE3") is null or "" or "RGB" ? "r"
            : "z".PadRight(lengths.Length, 't');
        var history = new HistoryCards(entries);
        FrameInfo info = all with
        {
            Channels = Length("rc"),
            Frames = Length("t"),
            Slices = lengths.Aggregate(1, (a, b) => a * b) / Length("rct"),
            IsColour = letters.Contains('r', StringComparison.Ordinal) && Length("rc") == 3,
            RowOrder = RowOrderOf(all),
            Noise = Notes.Noise(all.Find("FNTGAIN"), all.Find("FNTOFFS"), all.Find("FNTREAD")),
            PixelSize = (Number("FNTPIXX"), Number("FNTPIXY"), all.Find("FNTUNIT")) is (double x, double y, string unit)
                ? new PixelSize(x, y, Text.Unescape(unit)) { Z = Number("FNTPIXZ"), Interval = Number("FNTTIME") }
                : null,
            ChannelNames = [.. Enumerable.Range(1, all.Find("FNTCH1") is null ? 0 : Math.Min(Length("rc"), MostNames))
                .Select(i => Text.Unescape(all.Find($"FNTCH{i}") ?? ""))],
            Metadata = [.. history.Others.Where(entry => !IsManaged(entry.Key))],
            History = history.Steps,
        };
        return Notes.WithChannelNoise(
            info, all.Find("FNTVERS"), i => Notes.Noise(all.Find($"FNTGN{i + 1}"), all.Find($"FNTOF{i + 1}"), all.Find($"FNTRN{i + 1}")));

        int Length(string wanted) => lengths.Where((_, i) => wanted.Contains(letters[i], StringComparison.Ordinal)).Aggregate(1, (a, b) => a * b);

        double? Number(string key) => Text.Number(all.Find(key));
    }

    /// <summary>The cards of a frame's metadata, fields and history. The original is the header that it was read from, if any.</summary>
    public static IEnumerable<string> Write(FrameInfo info, IReadOnlyList<MetadataEntry> original)
    {
        var history = new HistoryCards(original);
        int stepsWritten = 0;
        bool ordered = !info.IsFlippedIn(RowOrderOf(info));
        foreach (MetadataEntry entry in info.Metadata.Where(entry => !IsManaged(entry.Key) && (ordered || entry.Key != "ROWORDER")))
        {
            while (stepsWritten < Math.Min(history.StepsBefore(entry), info.History.Count))
                yield return HistoryCards.Format(info.History[stepsWritten++]);
            yield return Card.Format(entry);
        }

        if (!ordered)
            yield return Card.Quoted("ROWORDER", info.RowOrder == RowOrder.TopDown ? "TOP-DOWN" : "BOTTOM-UP", "order of the rows");
        string letters = (info.Channels > 1 ? info.IsColour ? "r" : "c" : "") + (info.Slices > 1 ? "z" : "") + (info.Frames > 1 ? "t" : "");
        if (letters.Length > 0)
            yield return Card.Quoted("FNTAXES", letters, "r(gb), c(hannel), z or t(ime), from axis 3");
        foreach (var (i, name) in info.ChannelNames.Take(MostNames).Index())
            yield return Card.Quoted($"FNTCH{i + 1}", name, "channel name");
        if (info.PixelSize is not null)
            yield return Card.Quoted("FNTUNIT", info.PixelSize.Unit, "unit of the pixel size");

        (string Key, double? Value, string Comment)[] numbers =
        [
            ("FNTVERS", Notes.VersionOf(info), "version of the FNT cards"),
            ("FNTPIXX", info.PixelSize?.X, "pixel width"), ("FNTPIXY", info.PixelSize?.Y, "pixel height"),
            ("FNTPIXZ", info.PixelSize?.Z, "slice spacing"), ("FNTTIME", info.PixelSize?.Interval, "[s] frame interval"),
            ("FNTGAIN", info.Noise?.Gain, "[electron/adu] camera gain"), ("FNTOFFS", info.Noise?.Offset, "[adu] camera offset"),
            ("FNTREAD", info.Noise?.ReadNoise, "[electron] camera read noise"),
            .. info.ChannelNoise.Take(MostNames).SelectMany((camera, i) => new (string, double?, string)[]
            {
                ($"FNTGN{i + 1}", camera.Gain, "[electron/adu] channel's gain"),
                ($"FNTOF{i + 1}", camera.Offset, "[adu] channel's offset"),
                ($"FNTRN{i + 1}", camera.ReadNoise, "[electron] channel's read noise"),
            }),
        ];
        foreach (var (key, value, comment) in numbers.Where(item => double.IsFinite(item.Value ?? double.NaN)))
            yield return Card.Number(key, value!.Value, comment);
        foreach (string step in info.History.Skip(stepsWritten))
            yield return HistoryCards.Format(step);
    }

    private static RowOrder RowOrderOf(FrameInfo info) =>
        "TOP-DOWN".Equals(info.Find("ROWORDER"), StringComparison.OrdinalIgnoreCase) ? RowOrder.TopDown : RowOrder.BottomUp;

    [GeneratedRegex(@"^(SIMPLE|XTENSION|BITPIX|NAXIS\d*|EXTEND|[PG]COUNT|GROUPS|BLOCKED|BZERO|BSCALE|BLANK|DATAM(IN|AX)|CHECKSUM|DATASUM|"
        + @"FNT(VERS|AXES|UNIT|PIX[XYZ]|TIME|GAIN|OFFS|READ|(CH|GN|OF|RN)\d+))\z")]
    private static partial Regex Managed();

    [GeneratedRegex(@"^(TFIELDS|THEAP|T(TYPE|FORM|UNIT)\d+|Z(IMAGE|CMPTYPE|BITPIX|NAXIS\d*|TILE\d+|NAME\d+|VAL\d+|MASKCMP|SIMPLE|TENSION|EXTEND|"
        + @"BLOCKED|[PG]COUNT|HECKSUM|DATASUM|QUANTIZ|DITHER0|SCALE|ZERO|BLANK))\z")]
    private static partial Regex Table();
}
