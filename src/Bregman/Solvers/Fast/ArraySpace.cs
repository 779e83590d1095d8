using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Faint.Bregman.Numerics;
using static Faint.Bregman.Numerics.Vectors;

namespace Faint.Bregman.Solvers;

/// <summary>The vectors of b-red-fast in memory. On a large frame, moving them is what costs, so each pass does all that it can.</summary>
internal sealed class ArraySpace(PoissonProblem problem, IPotential prior, FastBRed solver, Workers workers) : IDescentSpace
{
    // A point's flux goes on drifting for several steps, so its movement counts for more than the scene's.
    private const double PointWeight = 4;

    // The scene's movement is watched for the sake of its stars, so with those in a layer of their own it may be this much more.
    private const double StarlessAllowance = 10;
    private readonly RootObjective objective = new(problem, prior, solver.Strength, workers);
    private readonly CurvatureMemory memory = new([problem.Start.Length, problem.Points?.Length ?? 0], IDescentSpace.Memory, workers);
    private readonly float[] direction = new float[problem.Start.Length], pointDirection = new float[problem.Points?.Length ?? 0];
    private Iterate current = new(problem), trial = new(problem);
    private double movement;

    /// <summary>The points' parameters. Their geometry is Euclid's, so B-RED's step in them is one down the gradient.</summary>
    public float[] Points => current.Points.Values;

    public Iteration Start()
    {
        float[] start = solver.InColour ? problem.Start
            : new HeadStart(problem, trial.Scene.Values, direction, trial.Scene.Slope, current.Scene.Values).Make(objective.Light, workers);
        for (int i = 0; i < direction.Length; i += Lanes)
            current.Scene.Values.Put(i, 2 * Vector.SquareRoot(start.At(i)));
        return objective.Evaluate(current);
    }

    public (double Slope, double Residual) Aim(float tau)
    {
        memory.Solve(current, [direction, pointDirection], vector =>
            objective.Precondition(current.Scene.Values, vector, solver.InColour, solver.StiffInDetail));
        double[] sums = workers.Sums(direction.Length, 2, (start, count, sums) => Measure(tau, start, count, sums));
        float[] slope = current.Points.Slope;
        return (sums[0] + workers.Dot(slope, pointDirection), sums[1] + tau * tau / 2 * workers.Dot(slope, slope));
    }

    public Iteration TryAlong(float length) => Try(pointDirection, length, (start, count) => TensorPrimitives.MultiplyAdd(
        direction.AsSpan(start, count), -length, current.Scene.Values.AsSpan(start, count), trial.Scene.Values.AsSpan(start, count)));

    public Iteration TryBRed(float tau) => Try(current.Points.Slope, tau, (start, count) =>
    {
        for (int i = start; i < start + count; i += Lanes)
            trial.Scene.Values.Put(i, current.Scene.Values.At(i) * Vector.Exp(Vector.Min(current.Scene.Slope.At(i) * (-tau / 2), Vector<float>.One)));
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
        RootObjective.Square(current.Scene.Values, scene);
        return scene;
    }

    private Iteration Try(float[] pointStep, float length, Action<int, int> move)
    {
        double[] sums = workers.Sums(direction.Length, 3, (start, count, sums) =>
        {
            move(start, count);
            Compare(start, count, sums);
        });
        TensorPrimitives.MultiplyAdd(pointStep, -length, Points, trial.Points.Values);
        double squaredStep = length * length * workers.Dot(pointStep, pointStep);
        movement = Math.Max(sums[1] / sums[2], PointWeight * (problem.Points?.Movement(Points, trial.Points.Values) ?? 0));
        movement /= problem.Points is { IsInScene: false } ? StarlessAllowance : 1;
        return objective.Evaluate(trial) with { Divergence = sums[0] + squaredStep / 2 };
    }

    // With x = −τ∇F, at most 2, a pixel's D(T(u), u) is u (eˣ(x − 1) + 1). That is under u x²/2 · (1 + 1.6 max(x, 0)), and under 8.4 u.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure(float tau, int start, int count, Span<double> sums)
    {
        Vector<float> slope = default, residual = default;
        for (int i = start; i < start + count; i += Lanes)
        {
            Vector<float> half = current.Scene.Values.At(i) * 0.5f, gradient = current.Scene.Slope.At(i), x = gradient * -tau;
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
            Vector<float> to = trial.Scene.Values.At(i) * 0.5f, from = current.Scene.Values.At(i) * 0.5f;
            to *= to;
            from *= from;
            divergence += Divergence(to + tiny, from + tiny);
            change += (to - from) * (to - from);
            variance += (to + problem.Floor.At(i)) / problem.Worth + to * to * (IDescentSpace.Uncertainty * IDescentSpace.Uncertainty);
        }

        (sums[0], sums[1], sums[2]) = (Vector.Sum(divergence), Vector.Sum(change), Vector.Sum(variance));
    }
}
