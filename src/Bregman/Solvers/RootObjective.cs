using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Faint.Bregman.Solvers;

/// <summary>
/// F(z) = KL(n, A(z²/4) + b) + strength · G(√(z² + 4 floor)). In z = 2√u the noise is near 1 at every light level, and the
/// scene cannot go negative.
/// </summary>
internal sealed class RootObjective(PoissonProblem problem, IPotential prior, float strength, Workers workers)
{
    private const float PriorCurvature = 0.2f;
    private readonly float[] scene = new float[problem.Operator.Scene.Length], slope = new float[problem.Operator.Scene.Length];
    private readonly float[] light = new float[problem.Operator.Data.Length];

    public int Evaluations { get; private set; }

    /// <summary>Returns the two terms of F and fills ∂F/∂u, from which the gradient in z is a factor z/2 away.</summary>
    public Iteration Evaluate(float[] z, float[] sceneGradient)
    {
        Evaluations++;
        workers.EachChunk(z.Length, (start, count) => Square(z.AsSpan(start, count), scene.AsSpan(start, count)));
        problem.Operator.Apply(scene, light);
        double fit = problem.Data.Evaluate(light, workers);
        problem.Operator.Adjoint(light, sceneGradient);

        workers.EachChunk(z.Length, (start, count) =>
        {
            Span<float> t = scene.AsSpan(start, count);
            TensorPrimitives.AddMultiply(t, problem.Floor.AsSpan(start, count), 4, t);
            TensorPrimitives.Sqrt(t, t);
        });
        double cost = prior.Evaluate(problem.Operator.Scene, scene, slope);
        workers.EachChunk(z.Length, (start, count) =>
        {
            Span<float> part = slope.AsSpan(start, count), total = sceneGradient.AsSpan(start, count);
            TensorPrimitives.Divide(part, scene.AsSpan(start, count), part);
            TensorPrimitives.MultiplyAdd(part, 2 * strength, total, total);
        });
        return new Iteration(fit, strength * cost, 0, 0);
    }

    /// <summary>
    /// Multiplies by a guess at the inverse Hessian at z: the operator's own, between two scalings that make up for how
    /// little z changes the counts where the scene is faint beside its floor, and for the prior being stiffer below a few photons.
    /// </summary>
    public void Precondition(float[] z, float[] vector)
    {
        workers.EachChunk(z.Length, (start, count) =>
        {
            Scaling(z.AsSpan(start, count), problem.Floor.AsSpan(start, count), slope.AsSpan(start, count));
            Scale(start, count);
        });
        problem.Operator.Precondition(vector, PriorCurvature * strength);
        workers.EachChunk(z.Length, Scale);

        void Scale(int start, int count) =>
            TensorPrimitives.Multiply(vector.AsSpan(start, count), slope.AsSpan(start, count), vector.AsSpan(start, count));
    }

    public static void Square(ReadOnlySpan<float> z, Span<float> scene)
    {
        TensorPrimitives.Multiply(z, z, scene);
        TensorPrimitives.Multiply(scene, 0.25f, scene);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scaling(ReadOnlySpan<float> z, ReadOnlySpan<float> floor, Span<float> scaling)
    {
        for (int i = 0; i < z.Length; i++)
        {
            float square = z[i] * z[i], level = square + 4 * floor[i], t = MathF.Sqrt(level);
            scaling[i] = MathF.Sqrt((level + t) / (square + t) * (level + 8) / (level + 32));
        }
    }
}
