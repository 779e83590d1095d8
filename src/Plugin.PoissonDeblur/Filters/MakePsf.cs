using Faint.Bregman.Operators;
using Faint.Imaging;
using Faint.Imaging.Cameras;
using Faint.Imaging.Psfs;

namespace Faint.PoissonDeblur;

[Contribution("psf", "Measures a frame's PSF from its stars or beads, or computes it from its optics. It writes an image and prints the FWHM.",
    Category = Categories.Restore, Keywords = ["fwhm", "seeing", "beads", "kernel"], Example = "beads.tif -o psf.tif", MakesNewImage = true)]
internal sealed class MakePsf : Filter
{
    // Measured: what estimating the camera and searching for stars hold, beside the program and for each pixel of a plane.
    private const long SearchBytes = 60 << 20, BytesPerPixel = 24;

    [Parameter(PsfOptions.Help, Forms = [PsfOptions.Gaussian, PsfOptions.Moffat, PsfOptions.Stars, PsfOptions.FromOptics])]
    [Heading(Headings.Psf)]
    public FrameOrText Psf { get; set; } = new(null, PsfOptions.Stars);

    [ParameterGroup]
    public PsfOptions Details { get; } = new();

    [ParameterGroup]
    public PsfOrderOption Field { get; } = new();

    [Parameter("Writes a mosaic of the PSFs at this many places along each side of the field. 1 gives the PSF in the middle.", Min = 1, Max = 15)]
    [Heading(Headings.Psf)]
    [AppliesWhen(nameof(Psf), PsfOptions.Stars)]
    public int Grid { get; set; } = 1;

    [ParameterGroup]
    [AppliesWhen(nameof(Psf), PsfOptions.Stars)]
    public CameraOptions Camera { get; } = new();

    public override Frame Apply(Frame input, FilterContext context)
    {
        if (!PsfOptions.IsMeasuredFromStars(Psf, input.Info, context))
        {
            context.Ignore("without --psf stars on a flat frame", CameraOptions.Flags);
            IReadOnlyList<Kernel> kernels = Details.Kernels(Psf, input, context);
            Describe(kernels, _ => [], context);
            return PsfImage.Of(kernels, input.Info);
        }

        FrameInfo info = input.Info;
        context.Require(SearchBytes + (double)BytesPerPixel * info.Width * info.Height, $"measuring a frame of {info.Width} x {info.Height}");
        var measured = new FramePsf(Camera.Expose(input, context), Field.Order, context);
        int[] channels = [.. Enumerable.Range(0, input.Info.Channels)];
        Describe(Array.ConvertAll(channels, measured.InMiddle), measured.Figures, context);
        return PsfImage.Mosaic(Array.ConvertAll(channels, Cells), Grid, input.Info);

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
}
