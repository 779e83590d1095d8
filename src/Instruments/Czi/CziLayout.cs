namespace Faint.Instruments.Czi;

/// <summary>One of a frame's channels: the file's channel, and which colour of it.</summary>
internal readonly record struct CziChannel(int Index, CziPixel Pixel, int Colour);

/// <summary>How the sub-blocks of one image make its planes. The tiles of a mosaic lie within their bounding box.</summary>
internal sealed class CziLayout
{
    // Even a sparse mosaic or an acquisition that was stopped fills more of its box than this.
    private const double MostEmptiness = 1000, AnyEmptinessPixels = 1 << 24;
    private readonly long left, top;
    private readonly double width, height, slices, frames;
    private readonly int firstSlice;
    private ILookup<(int Channel, int Slice, int Time), SubBlock>? tiles;

    public CziLayout(SubBlock[] blocks)
    {
        Blocks = blocks;
        left = blocks.Min(block => Corner(block, 'X'));
        top = blocks.Min(block => Corner(block, 'Y'));
        width = blocks.Max(block => Corner(block, 'X') + block['X'].Stored) - left;
        height = blocks.Max(block => Corner(block, 'Y') + block['Y'].Stored) - top;
        (firstSlice, slices) = Range('Z');
        (FirstTime, frames) = Range('T');
        Limits.CheckSize(1, 1, slices * frames);
        if (blocks.Sum(block => (double)block['C'].Size * block['Z'].Size * block['T'].Size) > 4 * Limits.Planes)
            throw Faults.Damaged("its tiles claim too many planes");
        Channels =
        [
            .. blocks.SelectMany(block => Indices(block['C']).Select(index => (Index: index, block.PixelType)))
                .DistinctBy(channel => channel.Index).OrderBy(channel => channel.Index)
                .Select(channel => (channel.Index, Pixel: CziPixel.Of(channel.PixelType)))
                .SelectMany(channel =>
                    Enumerable.Range(0, channel.Pixel.Channels).Select(colour => new CziChannel(channel.Index, channel.Pixel, colour))),
        ];
        Limits.CheckSize(1, 1, Channels.Length * slices * frames);
        Size = new FrameInfo(int.CreateSaturating(width), int.CreateSaturating(height))
        {
            Channels = Channels.Length,
            Slices = (int)slices,
            Frames = (int)frames,
            IsColour = Channels is [{ Pixel.Channels: 3 }, _, _],
        };
    }

    public SubBlock[] Blocks { get; }

    public CziChannel[] Channels { get; }

    public FrameInfo Size { get; }

    /// <summary>The file's index of the first time point.</summary>
    public int FirstTime { get; }

    private ILookup<(int Channel, int Slice, int Time), SubBlock> Tiles => tiles ??= (
        from block in Blocks
        orderby block['M'].Start
        from channel in Indices(block['C'])
        from slice in Indices(block['Z'])
        from time in Indices(block['T'])
        select (Place: (channel, slice, time), Block: block)).ToLookup(tile => tile.Place, tile => tile.Block);

    /// <summary>Refuses planes that pass the limits, or that are almost all empty because a tile's place is wrong.</summary>
    public void Check()
    {
        Limits.CheckSize(width, height, Size.Planes);
        double pixels = width * height * Size.Planes;
        double stored = Blocks.Sum(block => block.Bytes / block.Pixel.Samples.Bytes);
        if (pixels > AnyEmptinessPixels && pixels > MostEmptiness * stored)
            throw Faults.Damaged($"its tiles fill almost none of {Size.Planes} planes of {width} x {height}");
    }

    /// <summary>The tiles of a plane, each before those that lie on top of it.</summary>
    public IEnumerable<SubBlock> TilesOf(int plane) => Tiles[Indices(plane)];

    public void Read(CziFile file, int plane, Band band)
    {
        var (channel, slice, time) = Indices(plane);
        var (_, pixel, colour) = Channels[plane % Channels.Length];
        if (!TilesOf(plane).Any())
            band.MarkMissing();
        foreach (SubBlock tile in TilesOf(plane))
        {
            int x = (int)(Corner(tile, 'X') - left), y = (int)(Corner(tile, 'Y') - top);
            if (y >= band.Top + band.Height || y + tile['Y'].Stored <= band.Top)
                continue;
            if (tile.Pixel != pixel)
                throw Faults.Damaged("the tiles of one channel differ in their type of pixel");
            var raster = new Raster(pixel.Samples, tile['X'].Stored, tile['Y'].Stored, (int)tile.Stride('X'), tile.Stride('Y'));
            long offset = Offset(tile, 'C', channel) + Offset(tile, 'Z', slice) + Offset(tile, 'T', time) + pixel.OffsetOf(colour);
            file.Within(tile.Part, stream =>
            {
                var (pixels, start) = tile.OpenPixels(stream);
                raster.Read(pixels, start + offset, band, x, y);
            });
        }
    }

    private static long Offset(SubBlock tile, char axis, int index) => (index - tile[axis].Start) * tile.Stride(axis);

    private static long Corner(SubBlock block, char axis) => (long)Math.Round((double)block[axis].Start * block[axis].Stored / block[axis].Size);

    private static IEnumerable<int> Indices(Extent extent) => Enumerable.Range(0, extent.Size).Select(step => extent.Start + step);

    private (int Channel, int Slice, int Time) Indices(int plane)
    {
        var (channel, slice, time) = Size.Place(plane);
        return (Channels[channel].Index, firstSlice + slice, FirstTime + time);
    }

    private (int First, double Count) Range(char axis)
    {
        int first = Blocks.Min(block => block[axis].Start);
        return (first, Blocks.Max(block => (double)block[axis].Start + block[axis].Size) - first);
    }
}
