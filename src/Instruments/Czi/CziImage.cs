namespace Faint.Instruments.Czi;

/// <summary>Sorts a CZI's sub-blocks into images: one for each scene, and within it for each view, phase and so on.</summary>
internal static class CziImage
{
    // A compressed tile is held packed and unpacked, and copied once more to put its bytes in order.
    private const int CopiesOfTile = 3;

    private static readonly (char Axis, string Name)[] ImageAxes =
        [('S', "scene"), ('B', "block"), ('V', "view"), ('I', "illumination"), ('R', "rotation"), ('H', "phase")];

    public static IReadOnlyList<StoredImage> All(ImageSource source)
    {
        var file = new CziFile(source);
        SubBlock[] blocks = AtFullResolution(file.ReadDirectory());
        var metadata = new CziMetadata(file.ReadMetadata());
        IEnumerable<(string Title, SubBlock[] Blocks)> images = [("", blocks)];
        foreach (var (axis, name) in ImageAxes)
        {
            images = images.SelectMany(image => Split(image, block => block[axis].Start, (index, isAlone) =>
                (axis == 'S' ? metadata.SceneName(index) : null) ?? (isAlone ? null : $"{name} {index}")));
        }

        return
        [
            .. images
                .SelectMany(image => Split(image, block => Math.Round(block.Zoom, 2), (zoom, isAlone) => isAlone ? null : $"at {Text.Of(zoom)}x"))
                .SelectMany(image => AreStacked(image.Blocks) ? Split(image, block => block['M'].Start, (tile, _) => $"tile {tile}") : [image])
                .Select(image => (image.Title, Layout: new CziLayout(image.Blocks)))
                .Select(image => new StoredImage(image.Title, image.Layout.Size, () => Open(source, file, metadata, image.Layout, image.Title))),
        ];
    }

    private static SubBlock[] AtFullResolution(List<SubBlock> blocks)
    {
        // Older files do not mark the smaller copies of their pyramid.
        blocks.RemoveAll(block => block.IsPyramid && block.Zoom <= 1);
        if (blocks.Count == 0)
            throw new BadInputException("it holds no image; save the acquisition again in ZEN");
        double finest = Math.Min(blocks.Max(block => block.Zoom), 1);
        return [.. blocks.Where(block => block.Zoom >= finest)];
    }

    private static IEnumerable<(string Title, SubBlock[] Blocks)> Split<T>(
        (string Title, SubBlock[] Blocks) image, Func<SubBlock, T> key, Func<T, bool, string?> name)
    {
        IGrouping<T, SubBlock>[] groups = [.. image.Blocks.GroupBy(key).OrderBy(group => group.Key)];
        return groups.Select(group => ($"{image.Title} {name(group.Key, groups.Length == 1)}".Trim(), group.ToArray()));
    }

    // Tiles that were never given their places would hide one another.
    private static bool AreStacked(SubBlock[] blocks) =>
        blocks.All(block => block['X'] == blocks[0]['X'] && block['Y'] == blocks[0]['Y'])
        && blocks.GroupBy(block => (block['C'].Start, block['Z'].Start, block['T'].Start))
            .Any(plane => plane.DistinctBy(block => block['M'].Start).Count() > 1);

    private static Frame Open(ImageSource source, CziFile file, CziMetadata metadata, CziLayout layout, string title)
    {
        foreach (SubBlock block in layout.Blocks)
        {
            block.Check(file.LengthOf(block.Part));
            if (Array.Find(block.Extents, extent => extent.Size > 1 && extent.Axis is not ('X' or 'Y' or 'Z' or 'C' or 'T')) is { Size: > 1 } deep)
                throw Refusals.NotRead($"a CZI whose tiles each span the axis {deep.Axis}", "process it in ZEN");
        }

        layout.Check();
        int missing = Enumerable.Range(0, layout.Size.Planes).Count(plane => !layout.TilesOf(plane).Any());
        if (missing > 0)
            source.Warn($"{missing} of its {layout.Size.Planes} planes were never acquired, and are NaN");
        if (metadata.IsSheared && layout.Size.Slices > 1)
            source.Warn("its slices are sheared, as the light sheet took them; deskew it in ZEN before you deblur it as a volume");
        if (layout.Channels.Any(channel => channel.Pixel.Stored > channel.Pixel.Channels))
            source.Inform("the alpha channel is left out");

        SubBlock[] compressed = [.. layout.Blocks.Where(block => block.IsCompressed)];
        FrameInfo info = metadata.Describe(file, layout) with
        {
            Title = title.Length > 0 ? title : null,
            Source = new ReadingState(Buffers.Held(CopiesOfTile * compressed.Select(block => block.Bytes).DefaultIfEmpty().Max())),
        };
        return LazyFrame.Of(
            info,
            layout.Channels.Select(channel => channel.Pixel.Samples),
            (plane, band) => layout.Read(file, plane, band),
            hasRows: compressed.All(block => block['Y'].Stored <= Limits.BandRows));
    }
}
