using BitMiracle.LibTiff.Classic;

namespace Faint.Formats.Tiff;

/// <summary>The images of a plain, ImageJ or STK file. Pages of one size and type make one image, and thumbnails make none.</summary>
internal static class TiffStacks
{
    public static IReadOnlyList<TiffImage> Images(TiffDirectory first)
    {
        OrderedDictionary<TiffPage, List<long>> stacks = [];
        foreach (TiffDirectory directory in first.Chain())
        {
            var page = TiffPage.Of(directory);
            if (stacks.TryGetValue(page, out List<long>? pages))
                pages.Add(directory.Position);
            else if (stacks.Count == 0 || !directory.IsReduced)
                stacks[page] = [directory.Position];
        }

        return [.. stacks.Select((stack, number) => new TiffImage(number, "", () => Size(stack.Key, stack.Value), () => Open(first, stack.Value)))];

        // A further image may be of a kind that is not read, such as a slide's label, and is still listed.
        FrameInfo Size(TiffPage page, List<long> pages)
        {
            try
            {
                return Open(first, pages).Info;
            }
            catch (BadInputException)
            {
                return new FrameInfo(page.Width, page.Height) { Slices = pages.Count };
            }
        }
    }

    private static TiffSeries Open(TiffDirectory file, List<long> pages)
    {
        TiffDirectory first = file.At(pages[0]);
        string? text = first.Words(TiffTag.IMAGEDESCRIPTION);
        var imageJ = ImageJDescription.Parse(text);
        var key = KeyPage.Of(first, isPicture: imageJ is null);
        foreach (long position in pages.Skip(1))
            key.Page.Check(file.At(position));
        if (imageJ is null && !string.IsNullOrEmpty(text))
            key = key with { Info = key.Info with { Metadata = [.. key.Info.Metadata, new MetadataEntry("ImageDescription", text)] } };

        int samples = key.Info.Channels, count = pages.Count == 1 ? imageJ?.Images ?? 1 : pages.Count;
        Limits.CheckSize(key.Page.Width, key.Page.Height, (double)samples * count);
        var shape = TifffileShape.Parse(text);
        if (shape?.Apply(key, first.IsPlanar, pages.Count) is var (shaped, order))
        {
            int perPage = shaped.Info.Channels;
            Func<int, PlanePlace> stored = Places(first, key.Page, pages, perPage, order.Planes);
            return new TiffSeries(shaped, order.Describe(shaped.Info), index => stored((int)order.Stored(index)));
        }

        FrameInfo info = key.Info with { Slices = count };
        info = first.Find(StkTags.Planes) is not null && pages.Count == 1 ? StkTags.Apply(first, info)
            : imageJ is not null ? imageJ.Apply(info, first)
            : info with { Description = shape is null && !string.IsNullOrWhiteSpace(text) ? text : null };
        Func<int, PlanePlace> place = Places(first, key.Page, pages, samples, info.Planes);
        return new TiffSeries(key, info, index => place(index)) { ImageJ = imageJ };
    }

    // The place of each plane in the order stored.
    private static Func<int, PlanePlace> Places(TiffDirectory first, TiffPage page, List<long> pages, int samples, int planes)
    {
        if (planes <= (long)samples * pages.Count)
            return index => new PlanePlace(pages[index / samples], index % samples);

        // STK, and ImageJ past 4 GB, have one directory, with the pixels of all the other planes behind its own.
        double end = first.Wholes(TiffTag.STRIPOFFSETS).FirstOrDefault() + (double)planes / samples * page.Bytes;
        return first.Whole(TiffTag.COMPRESSION, 1) != 1
            ? throw new BadInputException("it is a compressed stack with one directory; save it uncompressed")
            : end > first.Stream.Length ? throw Faults.Truncated(first.Stream.Length, end)
            : index => new PlanePlace(pages[0], index % samples) { Shift = index / samples * page.Bytes };
    }
}
