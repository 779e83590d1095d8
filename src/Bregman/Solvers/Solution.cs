namespace Faint.Bregman.Solvers;

/// <summary>Why a solver stopped.</summary>
public enum StopReason
{
    /// <summary>The objective fell by less than the tolerance.</summary>
    Tolerance,

    /// <summary>It ran the most iterations allowed.</summary>
    Iterations,

    /// <summary>No step lowers the objective by more than rounding can hide.</summary>
    Stationary,
}

/// <summary>The end of a solve.</summary>
/// <param name="Scene">The scene in expected counts, without the background.</param>
/// <param name="Objective">The objective after each iteration.</param>
/// <param name="Evaluations">How often the objective and its gradient were computed.</param>
/// <param name="Stop">Why it ended.</param>
public sealed record Solution(float[] Scene, IReadOnlyList<double> Objective, int Evaluations, StopReason Stop);
