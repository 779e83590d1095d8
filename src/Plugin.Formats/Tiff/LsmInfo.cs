using System.Buffers.Binary;
using System.Text.RegularExpressions;

namespace Faint.Formats.Tiff;

/// <summary>The record CZ_LSMINFO, and the blocks that it points to. It has grown over the years, and a field that it lacks is 0.</summary>
internal sealed partial class LsmInfo
{
    // Where its fields are.
    private const int StatedSize = 4, SizeZ = 16, SizeC = 20, SizeT = 24, VoxelX = 40, VoxelY = 48, VoxelZ = 56, ScanType = 88, ColourBlock = 108;
    private const int Interval = 112, ScanBlock = 124, TimeBlock = 132, BandBlock = 204, SizeP = 264, SizeM = 268, TileBlock = 336, StageBlock = 376;
    private const double MicrometresPerMetre = 1e6, NanometresPerMetre = 1e9;

    private readonly TiffDirectory page;
    private readonly byte[] record;

    public LsmInfo(TiffDirectory page)
    {
        this.page = page;
        record = page.Bytes(TiffDirectory.LsmTag);
        if (Whole(record, StatedSize) is > Interval and var stated && stated < record.Length)
            record = record[..stated];
    }

    public int Channels => Whole(record, SizeC);

    public int Positions => Math.Max(Whole(record, SizeP), 1);

    public int Tiles => Math.Max(Whole(record, SizeM), 1);

    private int Scan => Whole(record, ScanType) & ushort.MaxValue;

    // In a scan of one line, the rows of a page are its depths or its time points.
    private bool RowsAreDepths => Scan is 1 or 4 or 8 or 9;

    private bool RowsAreTimes => Scan is 2 or 5 or 10;

    /// <summary>The slices and time points of one image whose pages have that many rows, if they are stated.</summary>
    public (int Slices, int Frames)? Stack(int rows) => (Whole(record, SizeZ), Whole(record, SizeT)) is ( > 0 and var slices, >= 0 and var frames)
        ? (RowsAreDepths && slices == rows ? 1 : slices, RowsAreTimes && frames == rows ? 1 : Math.Max(frames, 1))
        : null;

    public string? Title(int image) => (Positions, Tiles) switch
    {
        (1, 1) => null,
        (_, 1) => $"position {image + 1}",
        (1, _) => $"tile {image + 1}",
        _ => $"position {image % Positions + 1}, tile {image / Positions + 1}",
    };

    /// <summary>Takes the axes of one of the images.</summary>
    public FrameInfo Describe(FrameInfo info, int image)
    {
        const int Objective = 0x10000004, Name = 0x10000001, Description = 0x10000002, Remarks = 0x10000003;
        Dictionary<int, string> texts = RecordingTexts();
        double? down = Size(RowsAreDepths && Whole(record, SizeZ) == info.Height ? VoxelZ : VoxelY, MicrometresPerMetre);
        double[] bands = Numbers(BandBlock, 0, 2);
        var (colours, names) = ChannelBlock();
        info = info with
        {
            Title = Title(image) ?? texts.GetValueOrDefault(Name),
            Description = string.Join('\n', new[] { Description, Remarks }.Select(texts.GetValueOrDefault).OfType<string>()) is { Length: > 0 } text
                ? text
                : null,
            Optics = OpticsOf(texts.GetValueOrDefault(Objective)) with
            {
                Wavelengths = bands.Length == 2 * info.Channels && Array.TrueForAll(bands, edge => edge is > 0 and < 1)
                    ? [.. bands.Chunk(2).Select(band => band.Average() * NanometresPerMetre)]
                    : [],
            },
            PixelSize = Size(VoxelX, MicrometresPerMetre) is double x
                ? new PixelSize(x, down ?? x, "um") { Z = Size(VoxelZ, MicrometresPerMetre), Interval = Size(Interval, 1) }
                : null,
            ChannelNames = names.Count == info.Channels ? names : [],
            Position = Stage(image),
        };

        // Transmitted light is listed as black.
        info = info.WithChannels((channel, number) => channel with
        {
            Colour = colours.Length == info.Channels && colours[number] != default ? colours[number] : null,
        });
        double[] times = Numbers(TimeBlock, sizeof(int), 1);
        return info.Frames == 1 || times.Length != info.Frames ? info : info.WithPlanes(
            [.. times.SelectMany(time => Enumerable.Repeat(new PlaneDetail { Time = time - times[0] }, info.Channels * info.Slices))]);
    }

    private static int Whole(ReadOnlySpan<byte> bytes, int at) =>
        at + sizeof(int) <= bytes.Length ? BinaryPrimitives.ReadInt32LittleEndian(bytes[at..]) : 0;

    // The objective has only its name, such as "Plan-Apochromat 63x/1.40 Oil DIC M27".
    private static Optics OpticsOf(string? objective)
    {
        Match name = ObjectiveName().Match(objective ?? "");
        return new Optics
        {
            IsConfocal = true,
            Objective = objective,
            Magnification = Text.Number(name.Groups["power"].Value),
            Aperture = Text.Number(name.Groups["aperture"].Value.Replace(',', '.')) is > 0 and < 2 and var aperture ? aperture : null,
            ImmersionIndex = Immersion.IndexOf(name.Groups["medium"].Value switch { "W" => "Water", "Glyc" => "Glycerol", var medium => medium }),
        };
    }

    [GeneratedRegex(@"(?<power>\d{1,3}(\.\d)?) ?x ?/ ?(?<aperture>\d[.,]\d{1,3}) ?(?<medium>(Oil|Water|W|Glyc)\b)?")]
    private static partial Regex ObjectiveName();

    private double? Size(int at, double factor) => at + sizeof(double) <= record.Length
        && BinaryPrimitives.ReadDoubleLittleEndian(record.AsSpan(at)) * factor is > 0 and < 1e12 and var size ? size : null;

    private byte[] Block(int field, long skipped, long length) =>
        (uint)Whole(record, field) is > 0 and var start ? page.ReadIfThere(start + skipped, length) : [];

    // A count, then that many groups of numbers.
    private double[] Numbers(int field, int countAt, int group)
    {
        long count = Whole(Block(field, countAt, sizeof(int)), 0);
        double[] numbers = [.. Block(field, countAt + sizeof(int), count * group * sizeof(double)).Chunk(sizeof(double))
            .Select(number => BinaryPrimitives.ReadDoubleLittleEndian(number))];
        return Array.TrueForAll(numbers, double.IsFinite) ? numbers : [];
    }

    private StagePosition? Stage(int image)
    {
        double[]? stage = Numbers(StageBlock, 0, 3).Chunk(3).ElementAtOrDefault(image % Positions);
        double[]? tile = Tiles == 1 ? null : Numbers(TileBlock, 0, 3).Chunk(3).ElementAtOrDefault(image / Positions);
        return stage is null && tile is null ? null : new StagePosition(Along(0), Along(1), Along(2));

        double Along(int axis) => ((stage?[axis] ?? 0) + (tile?[axis] ?? 0)) * MicrometresPerMetre;
    }

    private (Rgb[] Colours, List<string> Names) ChannelBlock()
    {
        const int ColourCount = 4, NameCount = 8, ColoursAt = 12, NamesAt = 16;
        byte[] block = Block(ColourBlock, 0, Whole(Block(ColourBlock, 0, sizeof(int)), 0));
        Rgb[] colours = [.. block.Skip(Whole(block, ColoursAt)).Chunk(4).Take(Whole(block, ColourCount)).Where(colour => colour.Length == 4)
            .Select(colour => new Rgb(colour[0], colour[1], colour[2]))];

        // Each name has its length before it and a zero after.
        List<string> names = [];
        for (long at = (uint)Whole(block, NamesAt); names.Count < Whole(block, NameCount) && at + 4 <= block.Length;)
        {
            int length = (int)Math.Min((uint)Whole(block, (int)at), block.Length - at - 4);
            names.Add(Text.Decode(block.AsSpan((int)at + 4, length)).TrimEnd('\0'));
            at += 4 + length;
        }

        return (colours, names);
    }

    // The scan's settings are a run of entries, each with a code, a type and a length. Those of the whole recording come first.
    private Dictionary<int, string> RecordingTexts()
    {
        const int Recording = 0x10, Letters = 2, HeadBytes = 12, MostEntries = 200;
        Dictionary<int, string> texts = [];
        for (long at = 0, entry = 0; entry < MostEntries && Block(ScanBlock, at, HeadBytes) is [_, _, _, Recording, ..] head; entry++)
        {
            uint length = (uint)Whole(head, 8);
            if (Whole(head, 4) == Letters && Text.Decode(Block(ScanBlock, at + HeadBytes, length)).Split('\0')[0].Trim() is { Length: > 0 } text)
                texts.TryAdd(Whole(head, 0), text);
            at += HeadBytes + length;
        }

        return texts;
    }
}
