using Faint.Bregman.Solvers;
using Faint.Imaging.Cameras;
using Faint.Imaging.Psfs;

namespace Faint.Imaging;

/// <summary>Solves one problem, and tells <paramref name="watcher"/> of each iteration.</summary>
public delegate Solution PoissonSolver(PoissonProblem problem, Watcher watcher);

/// <summary>The parameters that every deconvolution filter has, for use as a <see cref="ParameterGroupAttribute"/>.</summary>
public sealed class Deconvolution
{
    /// <summary>The PSF and the borders.</summary>
    [ParameterGroup]
    public BlurOptions Blur { get; } = new() { Psf = null! };

    /// <summary>In ADU, as the frame shows it.</summary>
    [Parameter("The sky or background level, as the frame shows it. It is estimated by default, and the result includes it.", Unit = "ADU")]
    [Heading(Headings.Restoration)]
    public FrameOrNumber? Background { get; set; }

    /// <summary>The gain, offset and read noise.</summary>
    [ParameterGroup]
    public CameraOptions Camera { get; } = new();

    /// <summary>Whether pixels that are sharper than the PSF allows keep their weight.</summary>
    [Parameter("Fits hot pixels, dead pixels and cosmic rays as if they were data. By default they are left out and filled in.", Advanced = true)]
    [Heading(Headings.BadPixels)]
    public bool KeepOutliers { get; set; }

    /// <summary>The file for the residual.</summary>
    [Parameter("Also writes the residual: data minus model, in standard deviations of the noise. A good fit leaves no pattern in it.",
        IsOutput = true)]
    public string? Residual { get; set; }

    /// <summary>The true scene, if it is known.</summary>
    [Parameter("The true scene, so that the report gives each iteration's PSNR. If it is in other units, it is scaled to the frame's total flux.",
        Advanced = true)]
    [Heading(Headings.Restoration)]
    public Frame? Reference { get; set; }

    /// <summary>Settles the PSF, the camera and the background for a frame.</summary>
    /// <param name="input">The frame.</param>
    /// <param name="context">Is told what was estimated.</param>
    /// <param name="inColour">Whether three channels are to be solved together, as a picture with no sky.</param>
    /// <param name="extraBytes">What the solver holds for each value beyond the 100 bytes of b-red-fast, which makes the tiles smaller.</param>
    public Restoration Prepare(Frame input, FilterContext context, bool inColour = false, int extraBytes = 0) =>
        new(this, null, input, context, new SolverNeeds(inColour, extraBytes));

    /// <summary>The same for a solver that can be given points and a PSF that varies.</summary>
    internal Restoration Prepare(Frame input, PointOptions points, FilterContext context, SolverNeeds needs) =>
        new(this, points, input, context, needs);
}
