using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Faint.Bregman.Numerics;
using Faint.Bregman.Operators;
using static Faint.Bregman.Numerics.Vectors;

namespace Faint.Bregman.Solvers;

/// <summary>
/// F(z) = KL(n, A(z²/4) + b) + strength · G(√(z² + 4 floor)). In z = 2√u the noise is near 1 at every light level, and the
/// scene cannot go negative. Any points add their light to A(z²/4), and their own prior to G.
/// </summary>
internal sealed class RootObjective(PoissonProblem problem, IPotential prior, float strength, Workers workers)
{
    /// <summary>What the preconditioner takes the prior's curvature to be, at a strength of 1.</summary>
    public const float PriorCurvature = 0.5f;

    /// <summary>The length of a step in hue, beside one in brightness.</summary>
    public const float HueShare = 0.4f;

    private readonly float[] scene = new float[problem.Operator.Scene.Length], slope = new float[problem.Operator.Scene.Length];

    /// <summary>Scratch space of the data's shape.</summary>
    public float[] Light { get; } = new float[problem.Operator.Data.Length];

    /// <summary>The preconditioner for a learned prior on planes, whose curvature rises with the frequency, as fitted on training tiles.</summary>
    public static Transfer InDetail(float strength) => new(Shift: 4.5f * PriorCurvature * strength) { Knee = 1.1f };

    /// <summary>
    /// Returns the two terms of F, and fills in its slopes: by u, from which the gradient in z is a factor z/2 away, and by the
    /// points.
    /// </summary>
    public Iteration Evaluate(Iterate at)
    {
        float[] z = at.Scene.Values, sceneGradient = at.Scene.Slope;
        workers.EachChunk(z.Length, (start, count) => Prepare(z, sceneGradient, start, count));
        problem.Shine(sceneGradient, at.Points.Values, Light);
        double fit = problem.Whitening?.Evaluate(Light) ?? problem.Data.Evaluate(Light, workers);
        problem.Operator.Adjoint(Light, sceneGradient);
        double shapes = problem.Points?.Gradient(at.Points.Values, problem.Points.IsInScene ? sceneGradient : Light, at.Points.Slope) ?? 0;
        double cost = prior.Evaluate(problem.Operator.Scene, scene, slope);
        workers.EachChunk(z.Length, (start, count) => AddPrior(sceneGradient, start, count));
        return new Iteration(fit, strength * cost + shapes, 0, 0);
    }

    /// <summary>
    /// Multiplies by a guess at the inverse Hessian at z: the operator's own, between two scalings that make up for how
    /// little z changes the counts where the scene is faint beside its floor, and for the prior being stiffer below a few photons.
    /// </summary>
    public void Precondition(float[] z, float[] vector, bool inColour = false, bool stiffInDetail = false)
    {
        workers.EachChunk(z.Length, (start, count) => Scale(z, vector, start, count));
        if (prior is SlicePrior && problem.Operator is Blur volume)
            volume.PreconditionVolume(vector, PriorCurvature * strength);
        else if (stiffInDetail && problem.Operator is IFrameOperator frame)
            frame.Precondition(vector, InDetail(strength));
        else
            problem.Operator.Precondition(vector, PriorCurvature * strength);
        if (inColour)
            ShortenHues(vector);
        workers.EachChunk(z.Length, (start, count) =>
            TensorPrimitives.Multiply(vector.AsSpan(start, count), slope.AsSpan(start, count), vector.AsSpan(start, count)));
    }

    public static void Square(ReadOnlySpan<float> z, Span<float> scene)
    {
        TensorPrimitives.Multiply(z, z, scene);
        TensorPrimitives.Multiply(scene, 0.25f, scene);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ShortenHues(float[] vector)
    {
        int channels = problem.Operator.Scene.Channels, plane = vector.Length / channels;
        Span<float> grey = scene.AsSpan(0, plane);
        grey.Clear();
        for (int start = 0; start < vector.Length; start += plane)
            TensorPrimitives.MultiplyAdd(vector.AsSpan(start, plane), (1 - HueShare) / channels, grey, grey);
        for (int start = 0; start < vector.Length; start += plane)
            TensorPrimitives.MultiplyAdd(vector.AsSpan(start, plane), HueShare, grey, vector.AsSpan(start, plane));
    }

    // The counts for the operator, and their roots for the prior.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Prepare(float[] z, float[] counts, int start, int count)
    {
        for (int i = start; i < start + count; i += Lanes)
        {
            Vector<float> half = z.At(i) * 0.5f;
            counts.Put(i, half * half);
            scene.Put(i, 2 * Vector.SquareRoot(half * half + problem.Floor.At(i)));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPrior(float[] total, int start, int count)
    {
        for (int i = start; i < start + count; i += Lanes)
            total.Put(i, total.At(i) + 2 * strength * slope.At(i) / scene.At(i));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scale(float[] z, float[] vector, int start, int count)
    {
        for (int i = start; i < start + count; i += Lanes)
        {
            Vector<float> square = z.At(i) * z.At(i), level = square + 4 * problem.Floor.At(i), t = Vector.SquareRoot(level);
            Vector<float> scaling = Vector.SquareRoot((level + t) * (level + All(8)) / ((square + t) * (level + All(32))));
            slope.Put(i, scaling);
            vector.Put(i, vector.At(i) * scaling);
        }
    }
}
