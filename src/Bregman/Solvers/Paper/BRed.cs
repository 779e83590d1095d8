using System.Numerics.Tensors;

namespace Faint.Bregman.Solvers;

/// <summary>
/// B-RED minimises F = λf + g over the box by x⁺ = argmin ⟨∇F, p⟩ + D(p, x) / τ. While F(x) − F(x⁺) &lt; (c / τ) D(x⁺, x), τ
/// shrinks and the step is taken again.
/// </summary>
public sealed record BRed : PaperSolver
{
    // Past this, rounding hides what a step gains.
    private const double LeastStep = 1e-7;

    /// <summary>The constant c of the sufficient decrease.</summary>
    public double Decrease { get; init; } = 0.8;

    private protected override IEnumerable<(float[] X, Iteration Reached)> Steps(
        ScaledData data, IPotential prior, Phase phase, float[] x, Workers workers)
    {
        float[] gradient = new float[x.Length], trial = new float[x.Length], slope = new float[x.Length];
        Iteration now = Evaluate(x, gradient);
        for (double tau = phase.Step; tau > LeastStep * phase.Step;)
        {
            float[] next = Geometry.Descend(x, gradient, tau, Box, workers);
            Iteration reached = Evaluate(next, trial) with { Step = tau, Divergence = Geometry.Divergence(next, x, workers) };
            if (now.Objective - reached.Objective >= Decrease / tau * Math.Max(reached.Divergence, 0))
            {
                (x, now, gradient, trial) = (next, reached, trial, gradient);
                yield return (x, now);
            }
            else
            {
                tau *= Shrink;
            }
        }

        Iteration Evaluate(float[] point, float[] total)
        {
            var terms = new Iteration(phase.Lambda * data.Evaluate(point, slope), prior.Evaluate(data.Shape, point, total), 0, 0);
            TensorPrimitives.MultiplyAdd(slope, (float)phase.Lambda, total, total);
            return terms;
        }
    }
}
