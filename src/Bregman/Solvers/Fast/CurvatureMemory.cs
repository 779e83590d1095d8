using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Faint.Bregman.Numerics;

namespace Faint.Bregman.Solvers;

/// <summary>
/// The last few steps s and the changes y of gradient over them, from which L-BFGS makes a direction. Its two loops run on the
/// products s · y alone, so each vector is read twice in an iteration and never written.
/// </summary>
internal sealed class CurvatureMemory(int length, int capacity, Workers workers)
{
    private readonly List<Pair> pairs = [];
    private readonly Stack<Pair> spare = [];

    public void Forget()
    {
        pairs.ForEach(spare.Push);
        pairs.Clear();
    }

    public void Add(RootPoint from, RootPoint to)
    {
        if (pairs.Count == capacity)
            Drop(0);
        Pair added = spare.TryPop(out Pair? free) ? free : new Pair(length);
        pairs.Add(added);
        double[] sums = workers.Sums(length, pairs.Count, (start, count, sums) =>
        {
            Subtract(from, to, added, start, count);
            for (int i = 0; i < pairs.Count; i++)
                sums[i] = Sums.Dot(pairs[i].Step, added.Change, start, count);
        });
        added.Products.Clear();
        foreach (var (pair, product) in pairs.Zip(sums))
            pair.Products.Add(product);

        // A step along which the objective does not curve upwards would spoil the descent.
        if (sums[^1] > 0)
            return;
        pairs.ForEach(pair => pair.Products.RemoveAt(pair.Products.Count - 1));
        Drop(pairs.Count - 1);
    }

    /// <summary>Sets the direction to H · gradient, where H is the preconditioner corrected by the remembered steps.</summary>
    public void Solve(RootPoint point, float[] direction, Action<float[]> precondition)
    {
        float scale = 0.5f;
        if (pairs.Count > 0)
        {
            workers.EachChunk(length, (start, count) => Array.Copy(pairs[^1].Change, start, direction, start, count));
            precondition(direction);
            scale = (float)(pairs[^1].Products[0] / workers.Dot(direction, pairs[^1].Change));
        }

        double[] shares = workers.Sums(length, pairs.Count, (start, count, sums) =>
        {
            Gradient(point, direction, start, count);
            for (int i = 0; i < pairs.Count; i++)
                sums[i] = Sums.Dot(pairs[i].Step, direction, start, count);
        });
        for (int i = pairs.Count - 1; i >= 0; i--)
        {
            for (int j = i + 1; j < pairs.Count; j++)
                shares[i] -= shares[j] * pairs[i].Products[j - i];
            shares[i] /= pairs[i].Products[0];
        }

        Combine(direction, scale, pair => pair.Change, Array.ConvertAll(shares, share => -scale * share));
        precondition(direction);
        double[] factors = workers.Sums(length, pairs.Count, (start, count, sums) =>
        {
            for (int i = 0; i < pairs.Count; i++)
                sums[i] = Sums.Dot(pairs[i].Change, direction, start, count);
        });
        for (int i = 0; i < pairs.Count; i++)
        {
            for (int j = 0; j < i; j++)
                factors[i] += factors[j] * pairs[j].Products[i - j];
            factors[i] = shares[i] - factors[i] / pairs[i].Products[0];
        }

        Combine(direction, 1, pair => pair.Step, factors);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Subtract(RootPoint from, RootPoint to, Pair pair, int start, int count)
    {
        for (int i = start; i < start + count; i += Vectors.Lanes)
        {
            pair.Step.Put(i, to.Z.At(i) - from.Z.At(i));
            pair.Change.Put(i, to.Gradient(i) - from.Gradient(i));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gradient(RootPoint point, float[] gradient, int start, int count)
    {
        for (int i = start; i < start + count; i += Vectors.Lanes)
            gradient.Put(i, point.Gradient(i));
    }

    private void Combine(float[] sum, float scale, Func<Pair, float[]> vector, double[] factors) => workers.EachChunk(length, (start, count) =>
    {
        Span<float> part = sum.AsSpan(start, count);
        TensorPrimitives.Multiply(part, scale, part);
        for (int i = 0; i < pairs.Count; i++)
            TensorPrimitives.MultiplyAdd(vector(pairs[i]).AsSpan(start, count), (float)factors[i], part, part);
    });

    private void Drop(int index)
    {
        spare.Push(pairs[index]);
        pairs.RemoveAt(index);
    }

    private sealed class Pair(int length)
    {
        public float[] Step { get; } = new float[length];

        public float[] Change { get; } = new float[length];

        /// <summary>The step times its own change, and then times each later one.</summary>
        public List<double> Products { get; } = [];
    }
}
