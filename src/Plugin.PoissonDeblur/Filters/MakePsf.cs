using Faint.Bregman.Operators;
using Faint.Imaging.Psfs;

namespace Faint.PoissonDeblur;

[Contribution("psf", "Writes a frame's PSF as an image, measured from its stars or beads or computed from its optics, and prints its width.")]
internal sealed class MakePsf : Filter
{
    [Parameter(PsfOptions.Help, Forms = [PsfOptions.Gaussian, PsfOptions.Moffat, PsfOptions.Stars, PsfOptions.FromOptics])]
    public FrameOrText Psf { get; set; } = new(null, PsfOptions.Stars);

    [ParameterGroup]
    public PsfOptions Details { get; } = new();

    public override Frame Apply(Frame input, FilterContext context)
    {
        IReadOnlyList<Kernel> kernels = Details.Resolve(Psf, input, context);
        foreach (var (channel, kernel) in kernels.Index())
        {
            context.Results.WriteLine((kernels.Count > 1 ? $"channel {channel + 1}: " : "") + $"FWHM {KernelShapes.Describe(kernel)}");
            var widths = new Dictionary<string, double>
            {
                ["fwhm-x"] = KernelShapes.Width(kernel, 1, 0, 0),
                ["fwhm-y"] = KernelShapes.Width(kernel, 0, 1, 0)
            };
            if (kernel.Depth > 1)
                widths["fwhm-z"] = KernelShapes.Width(kernel, 0, 0, 1);
            context.Record(new PlaneReport(channel) { Figures = widths });
        }

        int radius = kernels.Max(kernel => Math.Max(kernel.Width, kernel.Height) / 2), reach = kernels.Max(kernel => kernel.Depth / 2),
            side = 2 * radius + 1;
        var info = new FrameInfo(side, side)
        {
            Channels = kernels.Count,
            Slices = 2 * reach + 1,
            RowOrder = input.Info.RowOrder,
            PixelSize = input.Info.PixelSize,
            ChannelNames = input.Info.ChannelNames,
        };
        return Frame.Lazy(info, plane =>
            [.. Enumerable.Range(0, side * side)
                .Select(i => kernels[plane % kernels.Count][i % side - radius, i / side - radius, plane / kernels.Count - reach])]);
    }
}
