using Faint.Bregman.Geometries;

namespace Faint.Bregman.Solvers;

/// <summary>The settings of B-RED or B-PnP for a run of iterations.</summary>
/// <param name="Iterations">The most iterations.</param>
/// <param name="Step">B-RED's first step size τ, or B-PnP's relaxation a.</param>
/// <param name="Gamma">The noise level of the prior.</param>
/// <param name="Lambda">The weight of the data term.</param>
public sealed record Phase(int Iterations, double Step, double Gamma, double Lambda);

/// <summary>What B-RED and B-PnP share: a scene x = counts / peak in a box, and phases that each lower their own objective.</summary>
public abstract record PaperSolver
{
    private protected PaperSolver()
    {
    }

    /// <summary>The geometry of the steps.</summary>
    public required Geometry Geometry { get; init; }

    /// <summary>The count α that x = 1 stands for.</summary>
    public required double Peak { get; init; }

    /// <summary>The warm-up, and what follows it.</summary>
    public required IReadOnlyList<Phase> Phases { get; init; }

    /// <summary>The greatest x, R.</summary>
    public double Box { get; init; } = 1;

    /// <summary>A phase ends once an iteration changes the objective by less than this share of itself.</summary>
    public double Tolerance { get; init; } = 1e-8;

    /// <summary>Multiplies τ, or λ, when a step is refused.</summary>
    public double Shrink { get; init; } = 0.5;

    /// <summary>Solves the problem. <paramref name="prior"/> gives the potential g for a noise level γ.</summary>
    public Solution Solve(PoissonProblem problem, Func<double, IPotential> prior, Workers workers, Watcher? watcher = null)
    {
        var data = new ScaledData(problem, Peak, workers);
        float[] x = data.Start(Box);
        List<Iteration> history = [];
        StopReason stop = StopReason.Iterations;
        int evaluations = 0;
        foreach (var (index, phase) in Phases.Index())
        {
            var potential = new Counted(prior(phase.Gamma));
            using IEnumerator<(float[] X, Iteration Reached)> steps = Steps(data, potential, phase, x, workers).GetEnumerator();
            stop = StopReason.Iterations;
            for (int taken = 0; taken < phase.Iterations && stop == StopReason.Iterations; taken++)
            {
                if (!steps.MoveNext())
                {
                    stop = StopReason.Stationary;
                    break;
                }

                (x, Iteration reached) = steps.Current;
                if (taken > 0 && history[^1].Objective - reached.Objective < Tolerance * Math.Abs(history[^1].Objective))
                    stop = StopReason.Tolerance;
                history.Add(reached with { Phase = index + 1 });
                watcher?.Invoke((double)history.Count / Phases.Sum(each => each.Iterations), history[^1], () => data.Counts(x));
            }

            evaluations += potential.Evaluations;
        }

        return new Solution(data.Counts(x), history, evaluations, stop);
    }

    /// <summary>The iterates of one phase, until no step lowers its objective.</summary>
    private protected abstract IEnumerable<(float[] X, Iteration Reached)> Steps(
        ScaledData data, IPotential prior, Phase phase, float[] x, Workers workers);

    private sealed class Counted(IPotential inner) : IPotential
    {
        public int Evaluations { get; private set; }

        public double Evaluate(Shape shape, float[] image, float[] gradient)
        {
            Evaluations++;
            return inner.Evaluate(shape, image, gradient);
        }
    }
}
