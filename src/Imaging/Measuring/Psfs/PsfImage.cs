using Faint.Bregman.Operators;

namespace Faint.Imaging.Psfs;

/// <summary>Kernels as an image that --psf can read, with the input's pixel size and channels.</summary>
internal static class PsfImage
{
    public static Frame Of(IReadOnlyList<Kernel> channels, FrameInfo input) => Mosaic([.. channels.Select(kernel => new[] { kernel })], 1, input);

    /// <summary>Each channel's kernels side by side, row by row.</summary>
    public static Frame Mosaic(Kernel[][] channels, int across, FrameInfo input)
    {
        int radius = channels.Max(cells => Math.Max(cells[0].Width, cells[0].Height) / 2), reach = channels.Max(cells => cells[0].Depth / 2);
        int side = 2 * radius + 1;
        var info = new FrameInfo(across * side, across * side)
        {
            Channels = channels.Length,
            Slices = 2 * reach + 1,
            RowOrder = input.RowOrder,
            PixelSize = input.PixelSize,
            ChannelNames = input.ChannelNames,
        };
        return Frame.Lazy(info, plane => [..
            from y in Enumerable.Range(0, info.Height)
            from x in Enumerable.Range(0, info.Width)
            let kernel = channels[plane % channels.Length][y / side * across + x / side]
            select kernel[x % side - radius, y % side - radius, plane / channels.Length - reach]]);
    }
}
