namespace Faint.Instruments.Mrc;

/// <summary>The part of the header that MRC and DeltaVision files share. The sections follow it and its extension.</summary>
internal sealed record MrcHeader(Fields Fields)
{
    public const int Bytes = 1024;
    private const int MachineStampAt = 212, LabelsAt = 224, LabelBytes = 80, Labels = 10;

    public int Width => Fields.Int32(0);

    public int Height => Fields.Int32(4);

    public int Sections => Fields.Int32(8);

    public int Mode => Fields.Int32(12);

    public int ExtensionBytes => Fields.Int32(92);

    public long DataStart => Bytes + (long)ExtensionBytes;

    /// <summary>The lines in which programs note what they did.</summary>
    public string Notes => string.Join('\n', Enumerable.Range(0, Labels)
        .Select(line => Fields.Latin1(LabelsAt + line * LabelBytes, LabelBytes).Trim())
        .Where(line => line.Length > 0 && !line.Any(char.IsControl)));

    private bool IsSensible => Width > 0 && Height > 0 && Sections > 0 && ExtensionBytes >= 0 && Mode is (>= 0 and <= 7) or 12 or 16 or 101;

    private double Pixels => (double)Width * Height * Sections;

    public static bool MakesSense(ReadOnlySpan<byte> start) =>
        start.Length >= Bytes && InBothOrders(start[..Bytes].ToArray()).Any(header => header.IsSensible);

    /// <summary>The header of an MRC file. Its stamp of the byte order is often absent or wrong, so that only settles a tie.</summary>
    public static MrcHeader Read(Stream stream)
    {
        byte[] bytes = stream.ReadHeader(0, Bytes).Bytes;
        bool isStampedBig = bytes[MachineStampAt] == 0x11;
        return InBothOrders(bytes).MaxBy(header => (header.IsSensible, header.Pixels / 2 <= stream.Length, header.Fields.BigEndian == isStampedBig))!;
    }

    /// <summary>Refuses sizes that pass the limits, or that the file is too short for.</summary>
    public void Check(Stream stream, double sectionBytes, int channels = 1)
    {
        Limits.CheckSize(Width, Height, (double)Sections * channels);
        stream.CheckHolds(Bytes, ExtensionBytes);
        stream.CheckHolds(DataStart, sectionBytes * Sections);
    }

    /// <summary>The samples of the modes that both formats define alike.</summary>
    public Samples CommonSamples() => Mode switch
    {
        1 => new(SampleKind.Signed, 16, Fields.BigEndian),
        2 => new(SampleKind.Float, 32, Fields.BigEndian),
        6 => new(SampleKind.Unsigned, 16, Fields.BigEndian),
        3 or 4 => throw Refusals.ComplexPixels(),
        _ => throw new BadInputException($"its pixels are of mode {Mode}, which faint does not read; save it as 16-bit integers or as floats"),
    };

    private static MrcHeader[] InBothOrders(byte[] bytes) => [new(new Fields(bytes)), new(new Fields(bytes, BigEndian: true))];
}
