using BitMiracle.LibTiff.Classic;
using Faint.Formats.Tiff;

namespace Faint.Formats.Dng;

/// <summary>What a DNG says of its sensor and its exposure, as the FITS cards that an astronomical camera would write.</summary>
internal static class DngTags
{
    public const TiffTag Version = (TiffTag)50706, LinearizationTable = (TiffTag)50712;
    private const TiffTag PatternSize = (TiffTag)33421, Pattern = (TiffTag)33422, PlaneColours = (TiffTag)50710, Layout = (TiffTag)50711;
    private const TiffTag BlackLevel = (TiffTag)50714, WhiteLevel = (TiffTag)50717, ActiveArea = (TiffTag)50829, CameraModel = (TiffTag)50708;
    private const TiffTag RowInterleave = (TiffTag)50975, ColumnInterleave = (TiffTag)52547, TileBlocks = (TiffTag)50974;
    private const string ColourLetters = "RGBCMYW";

    /// <summary>What keeps the stored samples from being a plain grid of pixels, or null.</summary>
    public static string? UnreadLayout(TiffDirectory raw) => raw.Whole(Layout, 1) != 1 ? "a staggered sensor"
        : new[] { RowInterleave, ColumnInterleave, TileBlocks }.SelectMany(raw.Wholes).Any(factor => factor > 1) ? "interleaved rows or columns"
        : null;

    /// <summary>Takes the description of the raw page. The first page has what holds for the whole file.</summary>
    public static FrameInfo Describe(TiffDirectory first, TiffDirectory raw, FrameInfo info)
    {
        TiffDirectory exif = first.Wholes(TiffTag.EXIFIFD) is [> 0 and var position, ..] ? first.At(position) : first;
        double? exposure = exif.Fraction(TiffTag.EXIF_EXPOSURETIME) ?? first.Fraction(TiffTag.EXIF_EXPOSURETIME);
        long[] area = raw.Wholes(ActiveArea) is { Length: 4 } stated ? stated : [0, 0, info.Height, info.Width];
        double[] blacks = raw.Numbers(BlackLevel), whites = raw.Numbers(WhiteLevel);
        string? taken = exif.Words(TiffTag.EXIF_DATETIMEORIGINAL);
        DateTime? acquired = taken is { Length: 19 } ? Text.Date(taken[..10].Replace(':', '-') + taken[10..]) : null;
        (string Key, string? Value)[] cards =
        [
            ("INSTRUME", first.Words(CameraModel)), ("BAYERPAT", info.Channels == 1 ? PatternOf(raw, area[0], area[1]) : null),
            ("BLKLEVEL", blacks.Length > 0 ? Text.Of(blacks.Average()) : null), ("SATURATE", whites.Length > 0 ? Text.Of(whites.Min()) : null),
            ("DATASEC", raw.Find(ActiveArea) is null ? null : $"[{area[1] + 1}:{area[3]},{area[0] + 1}:{area[2]}]"),
            ("EXPTIME", exposure is double seconds ? Text.Of(seconds) : null),
            ("ISOSPEED", exif.Whole(TiffTag.EXIF_ISOSPEEDRATINGS) is > 0 and var speed ? $"{speed}" : null),
        ];
        return info.WithChannels((channel, _) => channel with { Exposure = exposure }) with
        {
            PixelSize = null,
            Acquired = acquired,
            Metadata = [.. cards.Where(card => !string.IsNullOrEmpty(card.Value)).Select(card => new MetadataEntry(card.Key, card.Value!))],
        };
    }

    // The file's pattern starts at the corner of the active area, and the card's at the corner of the frame.
    private static string? PatternOf(TiffDirectory raw, long top, long left)
    {
        byte[] sites = raw.Bytes(Pattern), colours = raw.Find(PlaneColours) is null ? [0, 1, 2] : raw.Bytes(PlaneColours);
        if (raw.Wholes(PatternSize) is not [> 0 and <= 16 and var rows, > 0 and <= 16 and var columns] || rows * columns != sites.Length
            || !Array.TrueForAll(sites, site => site < colours.Length && colours[site] < ColourLetters.Length))
        {
            return null;
        }

        return string.Concat(sites.Select((_, site) =>
        {
            long row = (site / columns + rows - top % rows) % rows, column = (site % columns + columns - left % columns) % columns;
            return ColourLetters[colours[sites[row * columns + column]]];
        }));
    }
}
