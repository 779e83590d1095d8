using Faint.Bregman.Operators;

namespace Faint.Imaging.Psfs;

/// <summary>Which pixel of a PSF's file stands for no shift.</summary>
public enum PsfCentre
{
    /// <summary>Its centre of light, so that the result does not shift.</summary>
    Auto,

    /// <summary>The pixel at half the width and half the height, rounded down.</summary>
    Middle,
}

/// <summary>Turns the value of a <c>psf</c> parameter into kernels.</summary>
public static class Psf
{
    /// <summary>The forms of text that <see cref="Resolve"/> takes, for <see cref="ParameterAttribute.Forms"/>.</summary>
    public const string Gaussian = "gaussian:FWHM", Moffat = "moffat:FWHM,BETA";

    /// <summary>The description of a <c>psf-centre</c> parameter.</summary>
    public const string CentreHelp = "A PSF file's origin: its centre of light, so that nothing shifts (auto), or its middle pixel.";

    /// <summary>One kernel for each channel of the frame, in the frame's row order.</summary>
    /// <exception cref="BadInputException">It is no usable PSF.</exception>
    public static IReadOnlyList<Kernel> Resolve(FrameOrText psf, PsfCentre centre, FrameInfo frame, RunContext context)
    {
        Kernel[] kernels = psf.Frame is null ? [PsfProfile.Sample(psf.Text)] : PsfFile.Read(psf.Frame, psf.Text, centre, frame, context);
        return [.. Enumerable.Range(0, frame.Channels).Select(channel => kernels[channel % kernels.Length])];
    }
}
