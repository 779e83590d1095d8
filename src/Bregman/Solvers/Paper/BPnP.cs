namespace Faint.Bregman.Solvers;

/// <summary>
/// B-PnP minimises λf + φ by z = argmin λ⟨∇f, p⟩ + D(p, x) and x⁺ = z − a (∇²h)⁻¹ ∇g(z), where φ(x⁺) = a g(z) − D(x⁺, z). When
/// the objective fails to fall, or z does not exist, λ shrinks. Since f ≥ 0, that too can only lower the objective.
/// </summary>
public sealed record BPnP : PaperSolver
{
    // Where the denoiser is not a proximal operator no λ helps, and a tiny one would let it smooth the scene away. So a refusal that
    // the step's length does not explain lowers the relaxation too, which makes it one. Past this share, rounding is the cause.
    private const double LeastRelaxation = 0.01;

    private protected override IEnumerable<(float[] X, Iteration Reached)> Steps(
        ScaledData data, IPotential prior, Phase phase, float[] x, Workers workers)
    {
        float[] gradient = new float[x.Length], trial = new float[x.Length];

        // φ is known only at a point that the denoiser has made, so its first step has nothing to be compared with.
        double lambda = phase.Lambda, fit = data.Evaluate(x, gradient), phi = double.PositiveInfinity, last = phi;
        for (double relaxation = phase.Step; relaxation > LeastRelaxation * phase.Step;)
        {
            while (lambda > 0 && !Exists(x, gradient, lambda))
                lambda *= Shrink;
            float[] z = Geometry.Descend(x, gradient, lambda, Box, workers);
            var (next, nextPhi) = Denoise(prior, data.Shape, z, relaxation, workers);
            double nextFit = data.Evaluate(next, trial);
            if (lambda * nextFit + nextPhi <= Math.Min(lambda * fit + phi, last))
            {
                var reached = new Iteration(lambda * nextFit, nextPhi, lambda, Geometry.Divergence(next, x, workers));
                (x, fit, phi, gradient, trial, last) = (next, nextFit, nextPhi, trial, gradient, reached.Objective);
                yield return (x, reached);
            }
            else
            {
                double linear = gradient.Select((slope, i) => (double)slope * (next[i] - x[i])).Sum();
                bool tooLong = lambda * (nextFit - fit - linear) > Geometry.Divergence(next, x, workers) + 1e-6 * Math.Abs(lambda * fit + phi);
                (lambda, relaxation, phi) = (lambda * Shrink, tooLong ? relaxation : relaxation * Shrink, tooLong ? phi : double.PositiveInfinity);
            }
        }
    }

    /// <summary>The relaxed denoiser at z, and φ there.</summary>
    internal (float[] X, double Phi) Denoise(IPotential prior, Shape shape, float[] z, double relaxation, Workers workers)
    {
        var x = new float[z.Length];
        double potential = prior.Evaluate(shape, z, x);
        workers.EachChunk(x.Length, (start, count) =>
        {
            for (int i = start; i < start + count; i++)
                x[i] = Math.Max(z[i] - (float)(relaxation * Geometry.InverseCurvature(z[i]) * x[i]), Networks.Views.LeastValue);
        });
        return (x, relaxation * potential - Geometry.Divergence(x, z, workers));
    }

    private bool Exists(float[] x, float[] gradient, double lambda)
    {
        for (int i = 0; i < x.Length; i++)
        {
            if (!double.IsFinite(Geometry.Descend(x[i], lambda * gradient[i])))
                return false;
        }

        return true;
    }
}
