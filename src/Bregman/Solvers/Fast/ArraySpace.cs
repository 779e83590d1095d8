using System.Numerics;
using System.Runtime.CompilerServices;
using Faint.Bregman.Numerics;
using static Faint.Bregman.Numerics.Vectors;

namespace Faint.Bregman.Solvers;

/// <summary>The vectors of b-red-fast in memory. On a large frame, moving them is what costs, so each pass does all that it can.</summary>
internal sealed class ArraySpace(PoissonProblem problem, IPotential prior, float strength, bool inColour, Workers workers) : IDescentSpace
{
    private readonly RootObjective objective = new(problem, prior, strength, workers);
    private readonly CurvatureMemory memory = new(problem.Start.Length, IDescentSpace.Memory, workers);
    private readonly float[] direction = new float[problem.Start.Length];
    private RootPoint current = new(problem.Start.Length), trial = new(problem.Start.Length);
    private double movement;

    public Iteration Start()
    {
        float[] start = inColour ? problem.Start
            : new HeadStart(problem, trial.Z, direction, trial.SceneGradient, current.Z).Make(objective.Light, workers);
        for (int i = 0; i < direction.Length; i += Lanes)
            current.Z.Put(i, 2 * Vector.SquareRoot(start.At(i)));
        return objective.Evaluate(current.Z, current.SceneGradient);
    }

    public (double Slope, double Residual) Aim(float tau)
    {
        memory.Solve(current, direction, vector => objective.Precondition(current.Z, vector, inColour));
        double[] sums = workers.Sums(direction.Length, 2, (start, count, sums) => Measure(tau, start, count, sums));
        return (sums[0], sums[1]);
    }

    public Iteration TryAlong(float length) => Try((start, count) => System.Numerics.Tensors.TensorPrimitives.MultiplyAdd(
        direction.AsSpan(start, count), -length, current.Z.AsSpan(start, count), trial.Z.AsSpan(start, count)));

    public Iteration TryBRed(float tau) => Try((start, count) =>
    {
        for (int i = start; i < start + count; i += Lanes)
            trial.Z.Put(i, current.Z.At(i) * Vector.Exp(Vector.Min(current.SceneGradient.At(i) * (-tau / 2), Vector<float>.One)));
    });

    public double Accept()
    {
        memory.Add(current, trial);
        (current, trial) = (trial, current);
        return movement;
    }

    public void Forget() => memory.Forget();

    public float[] Scene()
    {
        var scene = new float[direction.Length];
        RootObjective.Square(current.Z, scene);
        return scene;
    }

    private Iteration Try(Action<int, int> move)
    {
        double[] sums = workers.Sums(direction.Length, 3, (start, count, sums) =>
        {
            move(start, count);
            Compare(start, count, sums);
        });
        movement = sums[1] / sums[2];
        return objective.Evaluate(trial.Z, trial.SceneGradient) with { Divergence = sums[0] };
    }

    // With x = −τ∇F, at most 2, a pixel's D(T(u), u) is u (eˣ(x − 1) + 1). That is under u x²/2 · (1 + 1.6 max(x, 0)), and under 8.4 u.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure(float tau, int start, int count, Span<double> sums)
    {
        Vector<float> slope = default, residual = default;
        for (int i = start; i < start + count; i += Lanes)
        {
            Vector<float> half = current.Z.At(i) * 0.5f, gradient = current.SceneGradient.At(i), x = gradient * -tau;
            slope += half * gradient * direction.At(i);
            residual += half * half * Vector.MinNative(x * x * (All(0.5f) + 0.8f * Vector.MaxNative(x, default)), All(8.4f));
        }

        (sums[0], sums[1]) = (Vector.Sum(slope), Vector.Sum(residual));
    }

    // Shannon's D(trial, current), the squared change, and the variance.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Compare(int start, int count, Span<double> sums)
    {
        Vector<float> divergence = default, change = default, variance = default, tiny = All(1e-20f);
        for (int i = start; i < start + count; i += Lanes)
        {
            Vector<float> to = trial.Z.At(i) * 0.5f, from = current.Z.At(i) * 0.5f;
            to *= to;
            from *= from;
            divergence += Divergence(to + tiny, from + tiny);
            change += (to - from) * (to - from);
            variance += to + to * to * (IDescentSpace.Uncertainty * IDescentSpace.Uncertainty) + problem.Floor.At(i);
        }

        (sums[0], sums[1], sums[2]) = (Vector.Sum(divergence), Vector.Sum(change), Vector.Sum(variance));
    }
}

/// <summary>A point z = 2√u, with ∂F/∂u there.</summary>
internal sealed class RootPoint(int length)
{
    public float[] Z { get; } = new float[length];

    public float[] SceneGradient { get; } = new float[length];

    /// <summary>∂F/∂z.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> Gradient(int i) => Z.At(i) * SceneGradient.At(i) * 0.5f;
}
