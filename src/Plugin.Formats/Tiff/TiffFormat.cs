using BitMiracle.LibTiff.Classic;

namespace Faint.Formats.Tiff;

[Contribution("tiff", "TIFF and BigTIFF of any sample type, with ImageJ hyperstacks, OME-TIFF, Zeiss LSM and MetaMorph STK.")]
internal sealed class TiffFormat : Format
{
    /// <summary>The tags that are kept as metadata.</summary>
    public static IReadOnlyList<(TiffTag Tag, string Key)> TextTags { get; } =
    [
        (TiffTag.DOCUMENTNAME, "DocumentName"), (TiffTag.MAKE, "Make"), (TiffTag.MODEL, "Model"), (TiffTag.SOFTWARE, "Software"),
        (TiffTag.DATETIME, "DateTime"), (TiffTag.ARTIST, "Artist"), (TiffTag.COPYRIGHT, "Copyright"),
    ];

    public override IReadOnlyList<string> Extensions => [".tif", ".tiff", ".ome.tif", ".ome.tiff"];

    public override IReadOnlyList<string> ReadOnlyExtensions => [".lsm", ".stk", ".btf", ".tf8"];

    public override bool KeepsFloats => true;

    public override bool Recognises(ReadOnlySpan<byte> start) => start is [0x49, 0x49, 42 or 43, 0, ..] or [0x4d, 0x4d, 0, 42 or 43, ..];

    public override Frame Read(Stream stream) => Read(stream, "0");

    public override Frame Read(Stream stream, string part)
    {
        var first = TiffDirectory.First(stream);
        string? text = first.Words(TiffTag.IMAGEDESCRIPTION);
        List<OmeXml> images = OmeXml.Parse(text);
        if (!int.TryParse(part, out int number) || (uint)number >= Math.Max(images.Count, 1))
            throw new BadInputException($"it has no image [{part}]; give a number from 0 to {Math.Max(images.Count, 1) - 1}");

        OmeXml? ome = images.ElementAtOrDefault(number);
        first = first.Chain().ElementAtOrDefault(ome?.FirstPage ?? 0) ?? throw Faults.Damaged("its OME-XML names a page that it lacks");
        var page = TiffPage.Of(first);
        page.Check(first);
        var imageJ = ImageJDescription.Parse(text);

        // ImageJ's palettes are look-up tables for display, and the indices are the measurements.
        float[][]? palette = page.Photometric == Photometric.PALETTE && imageJ is null && ome is null && first.Find(MicroscopeTags.Lsm) is null
            ? ColourPalette(first, page)
            : null;
        FrameInfo info = Describe(first, page, palette is not null, imageJ is null && ome is null ? text : null);
        TiffSeries series = ome?.Apply(info, [.. TiffDirectory.First(stream).Chain().Select(other => other.Position)])
            ?? Stack(first, page, info, imageJ);
        return WideIntegers.Read(series.Info with { Source = page.Cost(first) }, page.Samples, stored => index => Rows(stored, index, 0, page.Height))
            .WithRows(page.HasRows(first) ? (index, top, count) => Rows(page.Samples, index, top, count) : null);

        float[] Rows(Samples stored, int index, int top, int count)
        {
            if (series.Place(index) is not PlanePlace place)
                return [.. Enumerable.Repeat(float.NaN, page.Width * count)];
            lock (stream)
            {
                TiffDirectory own = first.At(place.Page);
                float[] band = TiffPage.Of(own) == page
                    ? (page with { Samples = stored }).Read(own, palette is null ? place.Sample : 0, place.Behind * page.Bytes, top, count)
                    : throw Faults.Damaged("its pages differ in size or type");
                for (int i = 0; palette is not null && i < band.Length; i++)
                    band[i] = palette[place.Sample][(int)band[i]];
                return band;
            }
        }
    }

    public override MemoryCost CostOfReading(FrameInfo info) => info.Source is MemoryCost cost ? cost : default;

    public override int CountImages(Stream stream)
    {
        var first = TiffDirectory.First(stream);
        int series = first.Chain().Where(page => (page.Whole(TiffTag.SUBFILETYPE) & (long)FileType.REDUCEDIMAGE) == 0)
            .Select(TiffPage.Of).Distinct().Count();
        return Math.Max(series, OmeXml.Parse(first.Words(TiffTag.IMAGEDESCRIPTION)).Count);
    }

    public override void Check(FrameInfo info, WriteOptions options) => TiffWriter.Check(info, options);

    public override void Write(Frame frame, Stream stream, WriteOptions options) =>
        TiffWriter.Write(frame.InRowOrder(RowOrder.TopDown), stream, options);

    private static FrameInfo Describe(TiffDirectory first, TiffPage page, bool coloured, string? description)
    {
        int samples = coloured ? 3 : Math.Max(page.SamplesPerPixel - first.Wholes(TiffTag.EXTRASAMPLES).Count(kind => kind != 0), 1);
        return new FrameInfo(page.Width, page.Height)
        {
            Channels = samples,
            IsColour = samples == 3 && page.Photometric > Photometric.MINISBLACK,
            IntegerBits = coloured ? 8 : page.Samples.IntegerBits,
            PixelSize = Resolution(first),
            Metadata = [.. TextTags.Select(item => (item.Key, Value: first.Words(item.Tag))).Append((Key: "ImageDescription", Value: description))
                .Where(item => !string.IsNullOrEmpty(item.Value)).Select(item => new MetadataEntry(item.Key, item.Value!))],
        };
    }

    private static PixelSize? Resolution(TiffDirectory first)
    {
        // Inches are what printers, scanners and cameras state. Only a microscope's calibration has more dots than this.
        const double MostDotsPerInch = 10_000, MicrometresPerInch = 25_400, MicrometresPerCentimetre = 1e4;
        if (first.Fraction(TiffTag.XRESOLUTION) is not double x)
            return null;
        double? micrometres = (ResUnit)first.Whole(TiffTag.RESOLUTIONUNIT) switch
        {
            ResUnit.CENTIMETER => MicrometresPerCentimetre,
            ResUnit.INCH when x > MostDotsPerInch => MicrometresPerInch,
            _ => null,
        };
        return micrometres is double length ? new PixelSize(length / x, length / (first.Fraction(TiffTag.YRESOLUTION) ?? x), "um") : null;
    }

    private static TiffSeries Stack(TiffDirectory first, TiffPage page, FrameInfo info, ImageJDescription? imageJ)
    {
        // Pages that are not like the first are thumbnails, or another series.
        List<long> pages = [];
        foreach (TiffDirectory other in first.Chain().Where(other => TiffPage.Of(other) == page))
        {
            page.Check(other);
            pages.Add(other.Position);
        }

        int samples = info.Channels, count = pages.Count == 1 ? imageJ?.Images ?? 1 : pages.Count;
        Limits.CheckSize(page.Width, page.Height, (double)samples * count);
        info = info with { Slices = count };
        info = first.Find(MicroscopeTags.StkPlanes) is not null && pages.Count == 1 ? MicroscopeTags.ApplyStk(first, info)
            : imageJ?.Apply(info, first.Fraction(TiffTag.XRESOLUTION), first.Fraction(TiffTag.YRESOLUTION)) ?? MicroscopeTags.ApplyLsm(first, info);
        if (imageJ is not null && info.ChannelNames.Count == 0)
            info = info with { ChannelNames = ImageJLabels.Read(first, info) };
        if (info.Planes <= samples * pages.Count)
            return new TiffSeries(info, index => new PlanePlace(pages[index / samples], index % samples));

        // STK, and ImageJ past 4 GB, have one directory, with the pixels of all the other planes behind its own.
        double end = first.Wholes(TiffTag.STRIPOFFSETS).FirstOrDefault() + (double)info.Planes / samples * page.Bytes;
        return first.Whole(TiffTag.COMPRESSION, 1) != 1
            ? throw new BadInputException("it is a compressed stack with one directory; save it uncompressed")
            : end > first.Stream.Length ? throw Faults.Truncated(first.Stream.Length, end)
            : new TiffSeries(info, index => new PlanePlace(first.Position, index % samples, index / samples));
    }

    // Null for a grey palette.
    private static float[][]? ColourPalette(TiffDirectory first, TiffPage page)
    {
        long[] levels = first.Wholes(TiffTag.COLORMAP);
        if (page.Samples is not { Kind: SampleKind.Unsigned, Bits: <= 16 } || levels.Length != 3 << page.Samples.Bits)
            throw Faults.Damaged("its palette does not fit its pixels");
        float[][] map = [.. levels.Select(level => level / 257f).Chunk(levels.Length / 3)];
        return Array.TrueForAll(map, colour => colour.SequenceEqual(map[0])) ? null : map;
    }
}
