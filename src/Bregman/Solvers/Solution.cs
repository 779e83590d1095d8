namespace Faint.Bregman.Solvers;

/// <summary>Hears from a solver after each iteration.</summary>
/// <param name="done">An estimate of the share of the work that is done.</param>
/// <param name="reached">What the iteration reached.</param>
/// <param name="scene">Gives the present scene, which may be read until the watcher returns.</param>
public delegate void Watcher(double done, Iteration reached, Func<float[]> scene);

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

/// <summary>What one iteration reached.</summary>
/// <param name="DataTerm">The data term, with its weight.</param>
/// <param name="PriorTerm">The prior, with its weight; zero for a method that has no explicit one.</param>
/// <param name="Step">The step size.</param>
/// <param name="Divergence">The Bregman divergence from the previous iterate to this one.</param>
public readonly record struct Iteration(double DataTerm, double PriorTerm, double Step, double Divergence)
{
    /// <summary>Counts from 1. The objective may be another function in each phase.</summary>
    public int Phase { get; init; } = 1;

    /// <summary>The sum of the two terms.</summary>
    public double Objective => DataTerm + PriorTerm;
}

/// <summary>The end of a solve.</summary>
/// <param name="Scene">The scene in expected counts, without the background.</param>
/// <param name="Iterations">What each iteration reached.</param>
/// <param name="Evaluations">How often the objective, or the network, was computed.</param>
/// <param name="Stop">Why it ended.</param>
public sealed record Solution(float[] Scene, IReadOnlyList<Iteration> Iterations, int Evaluations, StopReason Stop)
{
    /// <summary>The parameters of the problem's points, if it has any.</summary>
    internal float[]? Points { get; init; }

    /// <summary>The objective after each iteration.</summary>
    public IReadOnlyList<double> Objective => [.. Iterations.Select(iteration => iteration.Objective)];
}
