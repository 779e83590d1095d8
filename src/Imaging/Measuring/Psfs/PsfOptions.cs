using Faint.Bregman.Operators;
using Faint.Imaging.Cameras;

namespace Faint.Imaging.Psfs;

/// <summary>Which pixel of a PSF's file stands for no shift.</summary>
public enum PsfCentre
{
    /// <summary>Its centre of light, so that the result does not shift.</summary>
    Auto,

    /// <summary>The pixel at half the width and half the height, rounded down.</summary>
    Middle,
}

/// <summary>What goes with a <c>psf</c> parameter, for use as a <see cref="ParameterGroupAttribute"/>.</summary>
public sealed class PsfOptions
{
    /// <summary>The forms of text that <see cref="Resolve"/> takes, for <see cref="ParameterAttribute.Forms"/>.</summary>
    public const string Gaussian = "gaussian:FWHM[,FWHM_Z]", Moffat = "moffat:FWHM,BETA", Stars = "stars", FromOptics = "optics";

    /// <summary>The description of a <c>psf</c> parameter.</summary>
    public const string Help = "The point-spread function. Widths are in pixels, and an elliptical one is LONGxSHORT@DEGREES. "
        + "stars measures it from the frame's stars or beads, and optics computes a microscope's.";

    /// <summary>Which pixel of a PSF's file stands for no shift.</summary>
    [Parameter("A PSF file's origin: its centre of light, so that nothing shifts (auto), or its middle pixel.", Advanced = true)]
    public PsfCentre PsfCentre { get; set; }

    /// <summary>Whether a PSF's file is left on its pedestal and its grid, with its noise.</summary>
    [Parameter("Use a PSF file's values as they are, with no pedestal subtracted, no wings smoothed and no resampling.",
        Advanced = true, Formerly = "true")]
    public bool KeepPsf { get; set; }

    /// <summary>The microscope, for a PSF from its optics.</summary>
    [ParameterGroup]
    public OpticsOptions Optics { get; } = new();

    /// <summary>One kernel for each channel of the frame, in the frame's row order. All are flat, or all have depth.</summary>
    /// <exception cref="BadInputException">It is no usable PSF.</exception>
    public IReadOnlyList<Kernel> Resolve(FrameOrText psf, Frame frame, FilterContext context)
    {
        if (!IsMeasuredFromStars(psf, frame.Info, context))
            return Kernels(psf, frame, context);

        // The caller has its own camera, or none, so this one is not spoken of.
        var measured = new FramePsf(new CameraOptions().Expose(frame, new PlainContext(context.Cancellation)), order: 0, context);
        return [.. Enumerable.Range(0, frame.Info.Channels).Select(channel => measured.InputKernel(channel, field => field.Middle))];
    }

    /// <summary>Whether the PSF is to come from the stars of a flat frame. The context is told of the parameters that do not apply.</summary>
    internal static bool IsMeasuredFromStars(FrameOrText psf, FrameInfo frame, FilterContext context)
    {
        bool fromStars = Is(psf, Stars) && frame.Slices == 1;
        if (!Is(psf, FromOptics))
            context.Ignore("without --psf optics", OpticsOptions.Flags);
        if (psf.Frame is null)
            context.Ignore("unless --psf names a file", "psf-centre", "keep-psf");
        if (!fromStars)
            context.Ignore("without --psf stars on a flat frame", "psf-order", "grid");
        return fromStars;
    }

    /// <summary>The kernels of any other PSF.</summary>
    internal IReadOnlyList<Kernel> Kernels(FrameOrText psf, Frame frame, FilterContext context, bool restores = false)
    {
        FrameInfo info = frame.Info;
        Kernel[] kernels = psf.Frame is not null ? PsfFile.Read(psf.Frame, psf.Text, PsfCentre, info, context, KeepPsf)
            : Is(psf, Stars) ? BeadPsf.Measure(frame, context)
            : Is(psf, FromOptics) ? Optics.Compute(frame, restores, context)
            : [PsfProfile.Sample(psf.Text)];
        if (kernels[0].Depth > 1 && info.Slices == 1)
        {
            throw new BadInputException($"the PSF has {kernels[0].Depth} slices and the frame 1; give a flat PSF or, if the frame's "
                + $"{info.Planes} planes are slices, add --axes z");
        }

        if (Is(psf, Stars) || Is(psf, FromOptics))
            context.Inform($"the PSF's width at half maximum is {string.Join("; ", kernels.Select(KernelShapes.Describe))}");
        return [.. Enumerable.Range(0, info.Channels).Select(channel => kernels[channel % kernels.Length])];
    }

    private static bool Is(FrameOrText psf, string form) => psf.Frame is null && psf.Text.Equals(form, StringComparison.OrdinalIgnoreCase);
}
