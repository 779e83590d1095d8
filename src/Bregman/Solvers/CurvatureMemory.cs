using System.Numerics.Tensors;
using Faint.Bregman.Numerics;

namespace Faint.Bregman.Solvers;

/// <summary>The last few steps and the changes of gradient over them, from which L-BFGS makes a direction.</summary>
internal sealed class CurvatureMemory(int length, int capacity, Workers workers)
{
    private readonly List<(float[] Step, float[] Change, double Curvature)> pairs = [];
    private (float[] Step, float[] Change)? spare;

    public void Forget() => pairs.Clear();

    /// <summary>Keeps a step along which the objective curves upwards. Any other would spoil the descent, and is dropped.</summary>
    public void Add(float[] from, float[] to, float[] gradientFrom, float[] gradientTo)
    {
        var (step, change) = spare ?? (new float[length], new float[length]);
        workers.EachChunk(length, (start, count) =>
        {
            TensorPrimitives.Subtract(to.AsSpan(start, count), from.AsSpan(start, count), step.AsSpan(start, count));
            TensorPrimitives.Subtract(gradientTo.AsSpan(start, count), gradientFrom.AsSpan(start, count), change.AsSpan(start, count));
        });
        double curvature = workers.Dot(step, change);
        spare = (step, change);
        if (!(curvature > 0))
            return;
        pairs.Add((step, change, curvature));
        spare = pairs.Count > capacity ? (pairs[0].Step, pairs[0].Change) : null;
        if (spare is not null)
            pairs.RemoveAt(0);
    }

    /// <summary>Sets the direction to H · gradient, where H is the preconditioner corrected by the remembered steps.</summary>
    public void Solve(float[] gradient, float[] direction, Action<float[]> precondition)
    {
        double scale = 0.5;
        if (pairs.Count > 0)
        {
            pairs[^1].Change.CopyTo(direction, 0);
            precondition(direction);
            scale = pairs[^1].Curvature / workers.Dot(direction, pairs[^1].Change);
        }

        gradient.CopyTo(direction, 0);
        var shares = new double[pairs.Count];
        for (int i = pairs.Count - 1; i >= 0; i--)
        {
            shares[i] = workers.Dot(pairs[i].Step, direction) / pairs[i].Curvature;
            AddScaled(pairs[i].Change, -shares[i], direction);
        }

        precondition(direction);
        TensorPrimitives.Multiply(direction, (float)scale, direction);
        for (int i = 0; i < pairs.Count; i++)
            AddScaled(pairs[i].Step, shares[i] - workers.Dot(pairs[i].Change, direction) / pairs[i].Curvature, direction);
    }

    private void AddScaled(float[] vector, double factor, float[] sum) => workers.EachChunk(length, (start, count) =>
        TensorPrimitives.MultiplyAdd(vector.AsSpan(start, count), (float)factor, sum.AsSpan(start, count), sum.AsSpan(start, count)));
}
