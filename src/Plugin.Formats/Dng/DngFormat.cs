using BitMiracle.LibTiff.Classic;
using Faint.Formats.Tiff;

namespace Faint.Formats.Dng;

[Contribution("dng", "DNG raw frames, as the sensor's whole mosaic in its own counts. Read only.")]
internal sealed class DngFormat : SourceFormat
{
    private const int MostDirectories = 64, LossyJpeg = 34892, JpegXl = 52546;

    public override IReadOnlyList<string> ReadOnlyExtensions => [".dng"];

    /// <summary>A camera's own raw file is a TIFF too, whose first page is only a preview.</summary>
    public static void RefuseOtherRaw(TiffDirectory first, ReadOnlySpan<byte> start)
    {
        bool isCr2 = start is [_, _, _, _, _, _, _, _, (byte)'C', (byte)'R', 2, 0, ..];
        if (isCr2 || (first.Find(TiffTag.MAKE) is not null && Below(first).Any(TiffPage.IsRaw)))
            throw new BadInputException("it is a camera's own raw file, such as CR2, NEF or ARW; convert it to DNG, or to FITS with Siril");
    }

    public override Recognition Recognise(ImageSource source) =>
        TiffDirectory.Starts(source.Start) && TiffDirectory.First(source.Stream).Find(DngTags.Version) is not null
            ? Recognition.Special
            : Recognition.None;

    public override MemoryCost CostOfReading(FrameInfo info) => info.Source is TiffSource source ? source.Cost : default;

    public override Frame ReadImage(ImageSource source, string? part)
    {
        if (part is not null)
            throw new BadInputException($"a DNG holds a single image; leave out [{part}]");
        var first = TiffDirectory.First(source.Stream);
        TiffDirectory raw = Below(first).Concat(first.Chain().Take(MostDirectories)).Prepend(first)
            .FirstOrDefault(page => page.Whole(TiffTag.SUBFILETYPE) == 0 && TiffPage.IsRaw(page))
            ?? throw new BadInputException("it is a DNG with no raw image; convert the camera's file again");
        string? variant = raw.Whole(TiffTag.COMPRESSION) switch
        {
            LossyJpeg => "lossy compression",
            JpegXl => "JPEG XL compression",
            _ => DngTags.UnreadLayout(raw),
        };
        if (variant is not null)
            throw new BadInputException($"DNG with {variant} is not read; convert it to an uncompressed DNG, or to FITS with Siril");

        var key = KeyPage.Of(raw, isPicture: false);
        Frame frame = new TiffSeries(key, DngTags.Describe(first, raw, key.Info), sample => new PlanePlace(raw.Position, sample)).ToFrame(source);
        long[] curve = raw.Wholes(DngTags.LinearizationTable);
        return curve.Length == 0 || key.Page.Samples.Kind != SampleKind.Unsigned ? frame : frame.With(frame.Info with { IntegerBits = 16 })
            .Map((plane, _) => Linearise(plane, curve))
            .WithRows(frame.HasRows ? (index, top, count) => Linearise(frame.ReadRows(index, top, count), curve) : null);
    }

    private static IEnumerable<TiffDirectory> Below(TiffDirectory first) => first.Wholes(TiffTag.SUBIFD).Take(MostDirectories).Select(first.At);

    // Some cameras store their counts on a curve, to save bits.
    private static float[] Linearise(float[] values, long[] curve)
    {
        foreach (ref float value in values.AsSpan())
            value = curve[Math.Min((int)value, curve.Length - 1)];
        return values;
    }
}
