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

    /// <summary>The gain, offset and read noise.</summary>
    [ParameterGroup]
    public CameraOptions Camera { get; } = new();

    /// <summary>In ADU, as the frame shows it.</summary>
    [Parameter("The light that adds to the blurred scene, as the frame shows it. Estimated when absent; the result includes it.", Unit = "ADU")]
    public FrameOrNumber? Background { get; set; }

    /// <summary>Whether pixels that are sharper than the PSF allows keep their weight.</summary>
    [Parameter("Fit hot and dead pixels and cosmic rays too, which are otherwise left out and filled in.", Advanced = true)]
    public bool KeepOutliers { get; set; }

    /// <summary>The file for the residual.</summary>
    [Parameter("Also write the data less the blurred result, in units of the noise. A good fit leaves no pattern.", IsOutput = true, Advanced = true)]
    public string? Residual { get; set; }

    /// <summary>The true scene, if it is known.</summary>
    [Parameter("The true scene, to report each iteration's PSNR. One in other units is scaled to the frame's total light.", Advanced = true)]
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
