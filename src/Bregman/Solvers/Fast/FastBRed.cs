namespace Faint.Bregman.Solvers;

/// <summary>
/// <c>b-red-fast</c>: minimises the Poisson term plus a prior by quasi-Newton steps, each kept only if it lowers the objective
/// enough, with B-RED's backtracked step to fall back on. docs/method.md says what that guarantees.
/// </summary>
public sealed record FastBRed
{
    /// <summary>The default of <see cref="Iterations"/>.</summary>
    public const int DefaultIterations = 100;

    /// <summary>The default of <see cref="Tolerance"/>.</summary>
    public const double DefaultTolerance = 1e-4;

    // One short step says little about what is left, so the stopping rule looks at a few.
    private const int Window = 3;

    /// <summary>Multiplies the prior.</summary>
    public float Strength { get; init; } = 1;

    /// <summary>The most iterations.</summary>
    public int Iterations { get; init; } = DefaultIterations;

    /// <summary>
    /// Stop once an iteration lowers the objective by less than this share of itself, and the scene's squared change is less than
    /// three times this share of its variance, or thirty in colour. Zero runs to the cap.
    /// </summary>
    public double Tolerance { get; init; } = DefaultTolerance;

    /// <summary>
    /// Whether the channels are a photograph's colours under one prior. Hues then take shorter steps, since the prior holds them more
    /// stiffly, and bright sources are not sharpened before the first iteration. It sets only the path, not the objective.
    /// </summary>
    public bool InColour { get; init; }

    /// <summary>Whether the prior holds fine detail far more stiffly than broad shapes, as a learned one does. This too sets only the path.</summary>
    internal bool StiffInDetail { get; init; }

    /// <summary>Solves the problem, under a prior on t = 2√counts.</summary>
    public Solution Solve(PoissonProblem problem, IPotential prior, Workers workers, Watcher? watcher = null)
    {
        var space = new ArraySpace(problem, prior, this, workers);
        return Solve(space, watcher) with { Points = space.Points };
    }

    internal Solution Solve(IDescentSpace space, Watcher? watcher)
    {
        var descent = new SafeguardedDescent(space);
        List<Iteration> values = [];
        List<double> movements = [];
        StopReason stop = StopReason.Iterations;
        double done = 0;

        // The test on movement is for stars, which a photograph lacks. Any looser, and a field of them stops 0.4 dB from its limit.
        double allowance = InColour ? 30 : 3;
        while (values.Count < Iterations && stop == StopReason.Iterations)
        {
            if (!descent.Step())
            {
                stop = StopReason.Stationary;
                break;
            }

            values.Add(descent.Reached);
            movements.Add(descent.Movement);
            double fall = values.Count <= Window ? 1
                : Math.Max((values[^(Window + 1)].Objective / values[^1].Objective - 1) / Window, movements[^Window..].Average() / allowance);
            if (fall < Tolerance)
                stop = StopReason.Tolerance;

            // The fall shrinks about as the fourth power of the iteration.
            double towardsTolerance = Math.Min(Math.Pow(Tolerance / Math.Max(fall, 1e-300), 0.25), values.Count / 15.0);
            done = Math.Max(done, Math.Max((double)values.Count / Iterations, towardsTolerance));
            watcher?.Invoke(Math.Min(done, 1), descent.Reached, space.Scene);
        }

        return new Solution(space.Scene(), values, descent.Evaluations, stop);
    }
}
