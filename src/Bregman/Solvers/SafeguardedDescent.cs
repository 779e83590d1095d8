using System.Numerics.Tensors;
using Faint.Bregman.Numerics;

namespace Faint.Bregman.Solvers;

/// <summary>
/// The steps of b-red-fast. With T(u) = u · exp(−τ ∇F) the B-RED step in Shannon's geometry, a quasi-Newton point u⁺ is kept if
/// F(u) − F(u⁺) ≥ δ · max(D(u⁺, u), D(T(u), u) / τ). Otherwise u⁺ = T(u), with τ halved until F(u) − F(u⁺) ≥ (0.8 / τ) D(u⁺, u).
/// </summary>
internal sealed class SafeguardedDescent
{
    private const double Delta = 1e-4, BRedDecrease = 0.8;
    private const int Memory = 8, QuasiNewtonTries = 3, Halvings = 16;
    private readonly RootObjective objective;
    private readonly Workers workers;
    private readonly CurvatureMemory memory;
    private readonly float[] direction;
    private Point current, trial;
    private float tau = 0.5f;

    public SafeguardedDescent(RootObjective objective, float[] start, Workers workers)
    {
        (this.objective, this.workers) = (objective, workers);
        memory = new CurvatureMemory(start.Length, Memory, workers);
        (direction, current, trial) = (new float[start.Length], new Point(start.Length), new Point(start.Length));
        for (int i = 0; i < start.Length; i++)
            current.Z[i] = 2 * MathF.Sqrt(start[i]);
        Evaluate(current);
        if (!double.IsFinite(Value))
            throw new ArithmeticException("The objective is not finite at the start.");
    }

    /// <summary>The step is B-RED's τ, or the share of the quasi-Newton step that was taken.</summary>
    public Iteration Reached => current.Reached;

    private double Value => current.Reached.Objective;

    /// <summary>
    /// The last step's squared change of the scene, over the scene's variance: that of its photons, and 2% of each pixel. A few
    /// stars on a wide sky are next to nothing in the objective, but this sees them move.
    /// </summary>
    public double Movement(float[] floor) => workers.Sum(direction.Length, (start, count) =>
    {
        Span<float> change = stackalloc float[count], before = stackalloc float[count];
        RootObjective.Square(current.Z.AsSpan(start, count), change);
        RootObjective.Square(trial.Z.AsSpan(start, count), before);
        TensorPrimitives.Subtract(change, before, change);
        TensorPrimitives.Multiply(change, change, change);
        return Sums.Of(change);
    }) / workers.Sum(direction.Length, (start, count) =>
    {
        Span<float> scene = stackalloc float[count], variance = stackalloc float[count];
        RootObjective.Square(current.Z.AsSpan(start, count), scene);
        TensorPrimitives.Multiply(scene, 0.02f * 0.02f, variance);
        TensorPrimitives.MultiplyAdd(variance, scene, scene, variance);
        return Sums.Of(variance) + Sums.Of(floor.AsSpan(start, count));
    });

    public float[] Scene()
    {
        var scene = new float[direction.Length];
        RootObjective.Square(current.Z, scene);
        return scene;
    }

    /// <summary>Moves to a point with a lower objective, or returns false if rounding hides what is left to gain.</summary>
    public bool Step()
    {
        if (!TryQuasiNewton())
        {
            memory.Forget();
            if (!TryBRed())
                return false;
        }

        memory.Add(current.Z, trial.Z, current.Gradient, trial.Gradient);
        (current, trial) = (trial, current);
        return true;
    }

    private bool TryQuasiNewton()
    {
        MoveByBRed();
        double reference = Divergence() / tau;
        memory.Solve(current.Gradient, direction, vector => objective.Precondition(current.Z, vector));
        double slope = workers.Dot(current.Gradient, direction), length = 1;
        for (int attempt = 0; attempt < QuasiNewtonTries && slope > 0; attempt++)
        {
            float step = (float)-length;
            workers.EachChunk(direction.Length, (start, count) => TensorPrimitives.MultiplyAdd(
                direction.AsSpan(start, count), step, current.Z.AsSpan(start, count), trial.Z.AsSpan(start, count)));
            double fall = Value - Evaluate(trial);
            trial.Reached = trial.Reached with { Step = length, Divergence = Divergence() };
            if (fall > 0 && fall >= Delta * Math.Max(reference, trial.Reached.Divergence))
                return true;

            // The lowest point of the parabola through what is known along this line.
            double shrink = 0.5 * slope * length / (slope * length - fall);
            length *= shrink > 0.1 ? Math.Min(shrink, 0.5) : 0.1;
        }

        return false;
    }

    private bool TryBRed()
    {
        for (int attempt = 0; attempt < Halvings; attempt++, tau /= 2)
        {
            MoveByBRed();
            double fall = Value - Evaluate(trial);
            trial.Reached = trial.Reached with { Step = tau, Divergence = Divergence() };
            if (fall > 0 && fall >= BRedDecrease / tau * trial.Reached.Divergence)
                return true;
        }

        return false;
    }

    private void MoveByBRed() => workers.EachChunk(direction.Length, (start, count) =>
    {
        Span<float> z = trial.Z.AsSpan(start, count);
        TensorPrimitives.Multiply(current.SceneGradient.AsSpan(start, count), -tau / 2, z);

        // No pixel grows more than e²-fold in one step. That is B-RED's step within a box, and keeps it finite far from the solution.
        TensorPrimitives.Min(z, 1, z);
        TensorPrimitives.Exp(z, z);
        TensorPrimitives.Multiply(z, current.Z.AsSpan(start, count), z);
    });

    // Shannon's D(trial, current), written in z.
    private double Divergence() => workers.Sum(direction.Length, (start, count) =>
    {
        const double Tiny = 1e-30;
        Span<double> logs = stackalloc double[count];
        Span<float> to = trial.Z.AsSpan(start, count), from = current.Z.AsSpan(start, count);
        for (int i = 0; i < count; i++)
            logs[i] = ((double)to[i] * to[i] + Tiny) / ((double)from[i] * from[i] + Tiny);
        TensorPrimitives.Log(logs, logs);
        double sum = 0;
        for (int i = 0; i < count; i++)
            sum += (double)to[i] * to[i] * (logs[i] - 1) + (double)from[i] * from[i];
        return sum / 4;
    });

    private double Evaluate(Point point)
    {
        point.Reached = objective.Evaluate(point.Z, point.SceneGradient);
        workers.EachChunk(direction.Length, (start, count) =>
        {
            Span<float> gradient = point.Gradient.AsSpan(start, count);
            TensorPrimitives.Multiply(point.Z.AsSpan(start, count), point.SceneGradient.AsSpan(start, count), gradient);
            TensorPrimitives.Multiply(gradient, 0.5f, gradient);
        });
        return point.Reached.Objective;
    }

    private sealed class Point(int length)
    {
        public float[] Z { get; } = new float[length];

        public float[] Gradient { get; } = new float[length];

        public float[] SceneGradient { get; } = new float[length];

        public Iteration Reached { get; set; }
    }
}
