using Faint.Bregman.Operators;

namespace Faint.Imaging.Psfs;

/// <summary>The parameters that describe a blur, for use as a <see cref="ParameterGroupAttribute"/>.</summary>
public sealed class BlurOptions
{
    /// <summary>A frame, or the text of a profile.</summary>
    [Parameter("The point-spread function; widths are in pixels.", Forms = [Psfs.Psf.Gaussian, Psfs.Psf.Moffat])]
    public required FrameOrText Psf { get; set; }

    /// <summary>Which pixel of a PSF's file stands for no shift.</summary>
    [Parameter(Psfs.Psf.CentreHelp)]
    public PsfCentre PsfCentre { get; set; }

    /// <summary>What lies past the edge.</summary>
    [Parameter("What lies past the frame's edge: more of the scene (open), or the opposite edge (periodic).")]
    public Boundary Boundary { get; set; }
}
