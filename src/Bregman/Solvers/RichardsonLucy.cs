namespace Faint.Bregman.Solvers;

/// <summary>Richardson-Lucy: u ← u · Aᵀ(n / (A u + b)) / Aᵀ1, which lowers the Poisson term alone. Negative counts are taken as zero.</summary>
public sealed record RichardsonLucy
{
    /// <summary>The most iterations. Stopping early is the only thing that holds the noise down.</summary>
    public required int Iterations { get; init; }

    /// <summary>Stop once an iteration lowers the objective by less than this share of itself. Zero runs to the cap.</summary>
    public double Tolerance { get; init; }

    /// <summary>Solves the problem. <paramref name="progress"/> is told the share done, and the scene, after each iteration.</summary>
    public Solution Solve(PoissonProblem problem, Workers workers, Action<double, float[]>? progress = null)
    {
        var data = new PoissonTerm(
            [.. problem.Data.Counts.Select((n, i) => problem.Data.Weights[i] > 0 ? Math.Max(n, 0) : float.NaN)], problem.Data.Background);
        float[] scene = (float[])problem.Start.Clone(), light = new float[data.Counts.Length];
        float[] cover = new float[scene.Length], slope = new float[scene.Length];
        problem.Operator.Adjoint(data.Weights, cover);
        List<double> values = [];
        double value = Evaluate();
        while (values.Count < Iterations)
        {
            problem.Operator.Adjoint(light, slope);
            workers.EachChunk(scene.Length, (start, count) =>
            {
                // Where hardly any of a pixel's light is seen, the ratio would be one rounding error over another.
                for (int i = start; i < start + count; i++)
                    scene[i] *= Math.Max(1 - slope[i] / Math.Max(cover[i], 1e-3f), 0);
            });
            double before = value;
            values.Add(value = Evaluate());
            progress?.Invoke((double)values.Count / Iterations, scene);
            if (Tolerance > 0 && before - value <= Tolerance * value)
                return new Solution(scene, values, values.Count + 1, StopReason.Tolerance);
        }

        return new Solution(scene, values, values.Count + 1, StopReason.Iterations);

        double Evaluate()
        {
            problem.Operator.Apply(scene, light);
            return data.Evaluate(light, workers);
        }
    }
}
