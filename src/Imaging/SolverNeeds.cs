using Faint.Imaging.Neighbours;

namespace Faint.Imaging;

/// <summary>What a solver asks of the problems that it is given.</summary>
/// <param name="InColour">Whether three channels are to be solved together, as a picture with no sky.</param>
/// <param name="ExtraBytes">What it holds for each value beyond what b-red-fast does.</param>
internal sealed record SolverNeeds(bool InColour, int ExtraBytes)
{
    /// <summary>Whether a volume gets the learned prior for volumes.</summary>
    public bool KnowsVolumes { get; init; }

    /// <summary>Whether each problem is solved again with other noise, for the output named error.</summary>
    public bool MapsErrors { get; init; }

    /// <summary>For the planes of this frame under a flat PSF; null where each stays alone.</summary>
    public Func<FrameInfo, Neighbourhood?> Neighbours { get; init; } = _ => null;
}
