using Faint.Bregman.Operators;

namespace Faint.Imaging.Psfs;

/// <summary>The parameters that describe a blur, for use as a <see cref="ParameterGroupAttribute"/>.</summary>
[Heading(Headings.Psf)]
public sealed class BlurOptions
{
    /// <summary>A frame, or the text of a form.</summary>
    [Parameter(PsfOptions.Help, Forms = [PsfOptions.Gaussian, PsfOptions.Moffat, PsfOptions.Stars, PsfOptions.FromOptics])]
    public required FrameOrText Psf { get; set; }

    /// <summary>How the PSF is read or computed.</summary>
    [ParameterGroup]
    public PsfOptions Details { get; } = new();

    /// <summary>What lies past the edge.</summary>
    [Parameter(
        "What lies past the frame's edge. `open` is more of the scene, as in any real frame. `periodic` is the opposite edge, as after a "
        + "simulated circular blur.",
        Formerly = ParameterAttribute.AsRecorded)]
    public Boundary Boundary
    {
        get => GivenBoundary ?? Boundary.Open;
        set => GivenBoundary = value;
    }

    internal Boundary? GivenBoundary { get; private set; }
}
