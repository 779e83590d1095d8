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
[Heading(Headings.Psf)]
public sealed class PsfOptions
{
    /// <summary>The forms of text that <see cref="Resolve"/> takes, for <see cref="ParameterAttribute.Forms"/>.</summary>
    public const string Gaussian = "gaussian:FWHM[,FWHM_Z]", Moffat = "moffat:FWHM,BETA", Stars = "stars", FromOptics = "optics";

    /// <summary>The description of a <c>psf</c> parameter.</summary>
    public const string Help = "The point-spread function (PSF). `stars` measures it from the frame's stars or beads, and `optics` computes "
        + "it for a microscope. A profile's FWHM is in pixels, and an elliptical one is written `LONGxSHORT@DEGREES`.";

    /// <summary>Which pixel of a PSF's file stands for no shift.</summary>
    [Parameter(
        "Which point of a PSF file is its origin. `auto` takes its centroid, so that the result does not shift, and `middle` its middle "
        + "pixel.",
        Advanced = true)]
    [AppliesWhen(nameof(BlurOptions.Psf), AppliesWhenAttribute.AnyFile)]
    public PsfCentre PsfCentre { get; set; }

    /// <summary>Whether a PSF's file is left on its pedestal and its grid, with its noise.</summary>
    [Parameter(
        "Uses a PSF file exactly as it is. By default its pedestal is subtracted, its wings are smoothed, and it is resampled to the frame's "
        + "pixels.",
        Advanced = true, Formerly = "true")]
    [AppliesWhen(nameof(BlurOptions.Psf), AppliesWhenAttribute.AnyFile)]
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
        return [.. Enumerable.Range(0, frame.Info.Channels).Select(measured.InMiddle)];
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
