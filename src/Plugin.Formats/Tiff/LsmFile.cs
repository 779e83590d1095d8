using BitMiracle.LibTiff.Classic;

namespace Faint.Formats.Tiff;

/// <summary>The images of a Zeiss LSM file. Its pages run through z, then time, then the stage positions, then the tiles of a mosaic.</summary>
internal sealed class LsmFile
{
    private readonly KeyPage key;
    private readonly LsmInfo header;
    private readonly FrameInfo size;
    private readonly List<(long Position, long Start)> pages;
    private readonly int pagesInImage, images;
    private readonly long[] shifts;

    private LsmFile(TiffDirectory first, ImageSource source)
    {
        key = KeyPage.Of(first, isPicture: false);
        header = new LsmInfo(first);
        pages = [.. first.Chain().Where(page => page.IsReduced == first.IsReduced && key.IsLike(page))
            .Select(page => (page.Position, page.Wholes(TiffTag.STRIPOFFSETS).FirstOrDefault()))];
        int samples = key.Info.Channels;
        var (slices, frames) = header.Stack(key.Page.Height) ?? (pages.Count, 1);

        // The channels are the samples of a page, except where it has only one.
        bool hasChannelPages = samples == 1 && header.Channels > 1 && (double)header.Channels * slices * frames <= pages.Count;
        int channels = hasChannelPages ? header.Channels : samples;
        Limits.CheckSize(key.Page.Width, key.Page.Height, (double)channels * slices * frames);
        size = key.Info with { Channels = channels, Slices = slices, Frames = frames, IsColour = false };
        pagesInImage = size.Planes / samples;
        images = pages.Count / pagesInImage;
        if (images == 0)
            throw Faults.Damaged($"it has {pages.Count} of its {pagesInImage} pages");
        if (images < (double)header.Positions * header.Tiles)
            source.Warn($"it has only {images} of its {(double)header.Positions * header.Tiles} positions; check that it was saved whole");
        shifts = first.HasWrappedOffsets ? Unwrap() : new long[pages.Count];
    }

    public static IReadOnlyList<TiffImage> Images(TiffDirectory first, ImageSource source)
    {
        var file = new LsmFile(first, source);
        return [.. Enumerable.Range(0, file.images).Select(number =>
            new TiffImage(number, file.header.Title(number) ?? "", () => file.size, () => file.Open(first, number)))];
    }

    private TiffSeries Open(TiffDirectory first, int number)
    {
        int samples = key.Info.Channels, start = number * pagesInImage;
        for (int page = start; page < start + pagesInImage; page++)
            key.Page.Check(first.At(pages[page].Position), shifts[page]);
        return new TiffSeries(key, header.Describe(size, number), index =>
        {
            int page = start + index / samples;
            return pages[page].Start == 0 ? null : new PlanePlace(pages[page].Position, index % samples) { Shift = shifts[page] };
        });
    }

    // Offsets have only 32 bits. Pixels are stored as they were acquired, so an offset below the one before it has wrapped.
    private long[] Unwrap()
    {
        int inVolume = pagesInImage / size.Frames;
        IEnumerable<int> acquired = Enumerable.Range(0, images * pagesInImage).Where(page => pages[page].Start > 0)
            .OrderBy(page => page % pagesInImage / inVolume).ThenBy(page => page / pagesInImage % header.Positions);
        var unwrapped = new long[pages.Count];
        long shift = 0, last = 0;
        foreach (int page in acquired)
        {
            shift += pages[page].Start < last ? TiffDirectory.OffsetRange : 0;
            last = pages[page].Start;
            unwrapped[page] = shift;
        }

        return unwrapped;
    }
}
