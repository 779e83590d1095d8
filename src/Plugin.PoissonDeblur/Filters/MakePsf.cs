using Faint.Bregman.Operators;
using Faint.Imaging.Cameras;
using Faint.Imaging.Psfs;

namespace Faint.PoissonDeblur;

[Contribution("psf", "Writes a frame's PSF as an image, measured from its stars or beads or computed from its optics, and prints its width.")]
internal sealed class MakePsf : Filter
{
    // Measured: what estimating the camera and searching for stars hold, beside the program and for each pixel of a plane.
    private const long SearchBytes = 60 << 20, BytesPerPixel = 24;

    [Parameter(PsfOptions.Help, Forms = [PsfOptions.Gaussian, PsfOptions.Moffat, PsfOptions.Stars, PsfOptions.FromOptics])]
    public FrameOrText Psf { get; set; } = new(null, PsfOptions.Stars);

    [ParameterGroup]
    public PsfOptions Details { get; } = new();

    [ParameterGroup]
    public PsfOrderOption Field { get; } = new();

    [Parameter("Write the PSFs of this many places along each side of the field, as one mosaic. At 1 it is the middle's.", Min = 1, Max = 15)]
    public int Grid { get; set; } = 1;

    [ParameterGroup]
    public CameraOptions Camera { get; } = new();

    public override Frame Apply(Frame input, FilterContext context)
    {
        if (!PsfOptions.IsMeasuredFromStars(Psf, input.Info, context))
        {
            context.Ignore("without --psf stars on a flat frame", CameraOptions.Flags);
            IReadOnlyList<Kernel> kernels = Details.Kernels(Psf, input, context);
            Describe(kernels, _ => [], context);
            return Draw([.. kernels.Select(kernel => new[] { kernel })], 1, input.Info);
        }

        FrameInfo info = input.Info;
        context.Require(SearchBytes + (double)BytesPerPixel * info.Width * info.Height, $"measuring a frame of {info.Width} x {info.Height}");
        var measured = new FramePsf(Camera.Expose(input, context), Field.Order, context);
        int[] channels = [.. Enumerable.Range(0, input.Info.Channels)];
        Describe(Array.ConvertAll(channels, channel => measured.InputKernel(channel, field => field.Middle)), measured.Figures, context);
        return Draw(Array.ConvertAll(channels, Cells), Grid, input.Info);

        Kernel[] Cells(int channel) =>
            [.. Enumerable.Range(0, Grid * Grid).Select(cell => measured.InputKernel(channel, field => field.Grid(Grid)[cell]))];
    }

    private static void Describe(IReadOnlyList<Kernel> kernels, Func<int, Dictionary<string, double>> figuresOf, FilterContext context)
    {
        foreach (var (channel, kernel) in kernels.Index())
        {
            context.Results.WriteLine((kernels.Count > 1 ? $"channel {channel + 1}: " : "") + $"FWHM {KernelShapes.Describe(kernel)}");
            Dictionary<string, double> figures = figuresOf(channel);
            figures["fwhm-x"] = KernelShapes.Width(kernel, 1, 0, 0);
            figures["fwhm-y"] = KernelShapes.Width(kernel, 0, 1, 0);
            if (kernel.Depth > 1)
                figures["fwhm-z"] = KernelShapes.Width(kernel, 0, 0, 1);
            context.Record(new PlaneReport(channel) { Figures = figures });
        }
    }

    // Each channel's kernels side by side, row by row.
    private static Frame Draw(Kernel[][] channels, int across, FrameInfo input)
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
