namespace Faint.Bregman.Solvers;

/// <summary>Richardson-Lucy: u ← u · Aᵀ(n / (A u + b)) / Aᵀ1, which lowers the Poisson term alone. Negative counts are taken as zero.</summary>
public sealed record RichardsonLucy
{
    /// <summary>The most iterations. Stopping early is the only thing that holds the noise down.</summary>
    public required int Iterations { get; init; }

    /// <summary>Stop once an iteration lowers the objective by less than this share of itself. Zero runs to the cap.</summary>
    public double Tolerance { get; init; }

    /// <summary>Solves the problem.</summary>
    public Solution Solve(PoissonProblem problem, Workers workers, Watcher? watcher = null)
    {
        var data = new PoissonTerm(
            Array.ConvertAll(problem.Data.Counts, n => Math.Max(n, 0)), problem.Data.Background, problem.Data.Weights);
        float[] scene = (float[])problem.Start.Clone(), light = new float[data.Counts.Length];
        float[] cover = new float[scene.Length], slope = new float[scene.Length];
        problem.Operator.Adjoint(data.Weights, cover);
        List<Iteration> history = [];
        double value = Evaluate();
        while (history.Count < Iterations)
        {
            problem.Operator.Adjoint(light, slope);
            double before = value, divergence = workers.Sum(scene.Length, Update);
            history.Add(new Iteration(value = Evaluate(), 0, 1, divergence));
            watcher?.Invoke((double)history.Count / Iterations, history[^1], () => scene);
            if (Tolerance > 0 && before - value <= Tolerance * value)
                return new Solution(scene, history, history.Count + 1, StopReason.Tolerance);
        }

        return new Solution(scene, history, history.Count + 1, StopReason.Iterations);

        double Evaluate()
        {
            problem.Operator.Apply(scene, light);
            return data.Evaluate(light, workers);
        }

        // Returns Shannon's divergence between the iterates.
        double Update(int start, int count)
        {
            Span<float> factors = slope.AsSpan(start, count), logs = stackalloc float[count];

            // Where hardly any of a pixel's light is seen, the ratio would be one rounding error over another.
            for (int i = 0; i < count; i++)
                factors[i] = Math.Max(1 - factors[i] / Math.Max(cover[start + i], 1e-3f), 1e-6f);
            System.Numerics.Tensors.TensorPrimitives.Log(factors, logs);
            double sum = 0;
            for (int i = 0; i < count; i++)
            {
                sum += scene[start + i] * (factors[i] * (logs[i] - 1.0) + 1);
                scene[start + i] = scene[start + i] * factors[i] is > 1e-20f and var lit ? lit : 0;
            }

            return sum;
        }
    }
}
