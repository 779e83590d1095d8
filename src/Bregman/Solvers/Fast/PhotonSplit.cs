using Faint.Bregman.Numerics;

namespace Faint.Bregman.Solvers;

/// <summary>
/// Chooses a prior's strength without the truth. Photons that are dealt at random into two parts make two independent frames
/// of one scene, so the best restoration of one is that which best predicts the other.
/// </summary>
internal static class PhotonSplit
{
    private const float Kept = 0.75f;
    private static readonly double[] Strengths = [0.25, 0.5, 1, 2, 4];

    public static double Choose(PoissonProblem whole, Func<PoissonProblem, double, Solution> solve, Workers workers)
    {
        Random random = Draws.Stream(0);
        PoissonTerm data = whole.Data;
        float[] fitted = [.. data.Counts.Select((n, i) => data.Weights[i] > 0 ? Deal(random, n, data.Background[i]) : float.NaN)];
        var part = new PoissonTerm(fitted, Array.ConvertAll(data.Background, b => b * Kept), data.Weights);
        var rest = new PoissonTerm(
            [.. data.Counts.Zip(fitted, (n, used) => n - used)], Array.ConvertAll(data.Background, b => b * (1 - Kept)), data.Weights);
        PoissonProblem problem = whole.For(part, Kept);
        double[] losses = Array.ConvertAll(Strengths, strength =>
        {
            var light = new float[fitted.Length];
            problem.Operator.Apply(solve(problem, strength).Scene, light);
            return rest.Evaluate(Array.ConvertAll(light, mean => mean * (1 - Kept) / Kept), workers);
        });

        // The lowest point of the parabola through the best and its neighbours, in the logarithm of the strength.
        int best = Array.IndexOf(losses, losses.Min());
        double bend = best > 0 && best + 1 < losses.Length ? losses[best - 1] - 2 * losses[best] + losses[best + 1] : 0;
        return Math.Round(Strengths[best] * Math.Pow(2, bend > 0 ? (losses[best - 1] - losses[best + 1]) / (2 * bend) : 0), 2);
    }

    // Counts with read noise are not whole. A Gaussian of the binomial's variance leaves their parts uncorrelated too.
    private static float Deal(Random random, float count, float background) => count is >= 0 and < 100 && float.IsInteger(count)
        ? Enumerable.Range(0, (int)count).Count(_ => random.Chance(Kept))
        : (float)(Kept * count + Math.Sqrt(Kept * (1 - Kept) * Math.Max(count, background / 4)) * random.Gaussian());
}
