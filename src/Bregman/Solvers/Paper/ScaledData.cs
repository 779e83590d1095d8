using System.Numerics.Tensors;

namespace Faint.Bregman.Solvers;

/// <summary>The problem as the paper scales it: the scene is x = u / α, and f(x) is the Poisson term over α.</summary>
internal sealed class ScaledData(PoissonProblem problem, double peak, Workers workers)
{
    private readonly float[] light = new float[problem.Operator.Data.Length];

    public Shape Shape => problem.Operator.Scene;

    /// <summary>Aᵀy, within the box.</summary>
    public float[] Start(double box) =>
        Array.ConvertAll(problem.Start, u => (float)Math.Min(Math.Max(u / peak, LearnedDenoiser.LeastValue), box));

    public float[] Counts(float[] x) => Array.ConvertAll(x, value => (float)(value * peak));

    /// <summary>Returns f(x), and fills ∇f = Aᵀ(1 − y / Ax).</summary>
    public double Evaluate(float[] x, float[] gradient)
    {
        problem.Operator.Apply(x, light);
        TensorPrimitives.Multiply(light, (float)peak, light);
        double value = problem.Data.Evaluate(light, workers);
        problem.Operator.Adjoint(light, gradient);
        return value / peak;
    }
}
