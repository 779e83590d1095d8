using BitMiracle.LibTiff.Classic;

namespace Faint.Formats.Tiff;

/// <summary>What the first page of an image says of all its pages. It holds on to no stream.</summary>
internal sealed record KeyPage(TiffPage Page, FrameInfo Info, MemoryCost Cost, bool HasRows)
{
    /// <summary>The tags that are kept as metadata.</summary>
    public static IReadOnlyList<(TiffTag Tag, string Key)> TextTags { get; } =
    [
        (TiffTag.DOCUMENTNAME, "DocumentName"), (TiffTag.MAKE, "Make"), (TiffTag.MODEL, "Model"), (TiffTag.SOFTWARE, "Software"),
        (TiffTag.DATETIME, "DateTime"), (TiffTag.ARTIST, "Artist"), (TiffTag.COPYRIGHT, "Copyright"),
    ];

    /// <summary>The red, green and blue of each index, for a picture with a coloured palette.</summary>
    public float[][]? Palette { get; private init; }

    /// <summary>How many of its samples are left out as alpha.</summary>
    public int Alphas { get; init; }

    /// <summary>Describes one page. In a microscope's file a palette is only for display, and the indices are the measurements.</summary>
    public static KeyPage Of(TiffDirectory first, bool isPicture)
    {
        var page = TiffPage.Of(first);
        page.Check(first);
        float[][]? palette = isPicture && page.Photometric == Photometric.PALETTE ? ColourPalette(first, page) : null;
        int colours = Math.Max(page.SamplesPerPixel - first.Wholes(TiffTag.EXTRASAMPLES).Count(kind => kind != 0), 1);
        int channels = palette is null ? colours : palette.Length;
        var info = new FrameInfo(page.Width, page.Height)
        {
            Channels = channels,
            IsColour = channels == 3 && page.Photometric > Photometric.MINISBLACK,
            IntegerBits = palette is null ? page.Samples.IntegerBits : 8,
            PixelSize = Resolution(first),
            Metadata = [.. from item in TextTags
                           let value = first.Words(item.Tag)
                           where !string.IsNullOrEmpty(value)
                           select new MetadataEntry(item.Key, value)],
        };
        return new KeyPage(page, info, page.Cost(first), page.HasRows(first)) { Palette = palette, Alphas = page.SamplesPerPixel - colours };
    }

    /// <summary>The files of a set may differ in their byte order.</summary>
    public bool IsLike(TiffDirectory other) => TiffPage.Of(other) == Page with { Samples = Page.Samples with { BigEndian = other.BigEndian } };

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
