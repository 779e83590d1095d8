using System.Numerics.Tensors;
using Faint.Bregman.Geometries;
using Faint.Bregman.Networks;
using Faint.Bregman.Numerics;
using Faint.Bregman.Operators;

namespace Faint.Bregman.Solvers;

/// <summary>
/// A few iterations of the augmented Lagrangian for the split v = Ax, z = x (Sanghvi, Gnanasambandam and Chan, 2022): the Poisson
/// term's proximal step for v, least squares for x, and a denoiser for z. It minimises nothing, and reports the data term.
/// </summary>
internal static class UnfoldedAlm
{
    private const int MostInnerSteps = 8;

    public static Solution Solve(PoissonProblem problem, Kernel kernel, double peak, Network network, Workers workers, Watcher? watcher = null)
    {
        var (blur, data, denoiser) = (problem.Operator, new ScaledData(problem, peak, workers), new LearnedDenoiser(network));
        float[] features = Unfolding.Features(kernel, peak), start = Unfolding.Start(network.Model.Header.Architecture.Unfolded);
        float[] penalties = [.. network.Model.Tensors[Unfolding.TensorName].Values.Chunk(features.Length)
            .Select((row, i) => MathF.Exp(start[i] + row.Zip(features, (a, b) => a * b).Sum()))];
        float[] z = Array.ConvertAll(problem.Start, count => (float)(count / peak)), x = [.. z], u = new float[z.Length],
            target = new float[z.Length];
        float[] light = new float[blur.Data.Length], w = new float[light.Length];
        blur.Apply(z, light);
        List<Iteration> history = [];
        foreach (float[] step in penalties.Chunk(Unfolding.PerIteration))
        {
            // Until the new light is added below, w holds w − v.
            for (int i = 0; i < w.Length; i++)
            {
                double floor = problem.Data.Background[i] / peak, half = (light[i] + w[i] + floor - problem.Data.Weights[i] / step[1]) / 2;
                w[i] -= (float)(
                    half + Math.Sqrt(half * half + problem.Data.Weights[i] * Math.Max(problem.Data.Counts[i], 0) / peak / step[1]) - floor);
            }

            blur.Adjoint(w, target);
            for (int i = 0; i < x.Length; i++)
                target[i] = step[0] * (z[i] - u[i]) - target[i];
            LeastSquares(blur, step[0], target, x, workers);
            blur.Apply(x, light);
            TensorPrimitives.Add(w, light, w);
            TensorPrimitives.Add(u, x, u);
            network.Gamma = step[2];
            float[] before = z;
            z = denoiser.Apply(blur.Scene, u);
            TensorPrimitives.Subtract(u, z, u);
            history.Add(new Iteration(data.Evaluate(z, target), 0, 1 / step[0], Geometry.Euclidean.Divergence(z, before, workers)));
            watcher?.Invoke((double)history.Count * Unfolding.PerIteration / penalties.Length, history[^1], () => data.Counts(z));
        }

        return new Solution(Array.ConvertAll(data.Counts(z), count => Math.Max(count, 0)), history, history.Count, StopReason.Iterations);
    }

    // Solves (AᵀA + shift) x = target by conjugate gradients. With periodic borders the preconditioner is exact, and one step does it.
    private static void LeastSquares(ILinearOperator blur, float shift, float[] target, float[] x, Workers workers)
    {
        float[] light = new float[blur.Data.Length], residual = new float[x.Length], direction = new float[x.Length], image = new float[x.Length];
        Multiply(x);
        TensorPrimitives.Subtract(target, image, residual);
        double previous = double.PositiveInfinity, enough = 1e-9 * workers.Dot(target, target);
        for (int step = 0; step < MostInnerSteps && workers.Dot(residual, residual) > enough; step++)
        {
            residual.CopyTo(image, 0);
            blur.Precondition(image, shift);
            double progress = workers.Dot(residual, image);
            TensorPrimitives.MultiplyAdd(direction, (float)(progress / previous), image, direction);
            Multiply(direction);
            float length = (float)((previous = progress) / workers.Dot(direction, image));
            TensorPrimitives.MultiplyAdd(direction, length, x, x);
            TensorPrimitives.MultiplyAdd(image, -length, residual, residual);
        }

        void Multiply(float[] vector)
        {
            blur.Apply(vector, light);
            blur.Adjoint(light, image);
            TensorPrimitives.MultiplyAdd(vector, shift, image, image);
        }
    }
}
