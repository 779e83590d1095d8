using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Faint.Bregman.Numerics;

namespace Faint.Bregman.Solvers;

/// <summary>
/// The last few steps s and the changes y of gradient over them, from which L-BFGS makes a direction. Its two loops run on the
/// products s · y alone, so each vector is read twice in an iteration and never written. A vector has an array for each layer.
/// </summary>
internal sealed class CurvatureMemory(int[] lengths, int capacity, Workers workers)
{
    private readonly List<Pair> pairs = [];
    private readonly Stack<Pair> spare = [];

    private delegate void Chunk(int layer, int start, int count, Span<double> sums);

    public void Forget()
    {
        pairs.ForEach(spare.Push);
        pairs.Clear();
    }

    public void Add(Iterate from, Iterate to)
    {
        if (pairs.Count == capacity)
            Drop(0);
        Pair added = spare.TryPop(out Pair? free) ? free : new Pair(lengths);
        pairs.Add(added);
        double[] sums = SumsForPairs((layer, start, count, sums) =>
        {
            Subtract(from[layer], to[layer], added.Step[layer], added.Change[layer], start, count);
            for (int i = 0; i < pairs.Count; i++)
                sums[i] = Sums.Dot(pairs[i].Step[layer], added.Change[layer], start, count);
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

    /// <summary>Sets the direction to H · gradient, where H is the first layer's preconditioner, corrected by the remembered steps.</summary>
    public void Solve(Iterate point, float[][] direction, Action<float[]> precondition)
    {
        float scale = 0.5f;
        if (pairs.Count > 0)
        {
            float[][] change = pairs[^1].Change;
            EachChunk((layer, start, count) => Array.Copy(change[layer], start, direction[layer], start, count));
            precondition(direction[0]);
            scale = (float)(pairs[^1].Products[0] / direction.Zip(change, workers.Dot).Sum());
        }

        double[] shares = SumsForPairs((layer, start, count, sums) =>
        {
            Gradient(point[layer], direction[layer], start, count);
            for (int i = 0; i < pairs.Count; i++)
                sums[i] = Sums.Dot(pairs[i].Step[layer], direction[layer], start, count);
        });
        for (int i = pairs.Count - 1; i >= 0; i--)
        {
            for (int j = i + 1; j < pairs.Count; j++)
                shares[i] -= shares[j] * pairs[i].Products[j - i];
            shares[i] /= pairs[i].Products[0];
        }

        Combine(direction, scale, pair => pair.Change, Array.ConvertAll(shares, share => -scale * share));
        precondition(direction[0]);
        double[] factors = SumsForPairs((layer, start, count, sums) =>
        {
            for (int i = 0; i < pairs.Count; i++)
                sums[i] = Sums.Dot(pairs[i].Change[layer], direction[layer], start, count);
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
    private static void Subtract(Unknowns from, Unknowns to, float[] step, float[] change, int start, int count)
    {
        for (int i = start; i < start + count; i += Vectors.Lanes)
        {
            step.Put(i, to.Values.At(i) - from.Values.At(i));
            change.Put(i, to.Gradient(i) - from.Gradient(i));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gradient(Unknowns point, float[] gradient, int start, int count)
    {
        for (int i = start; i < start + count; i += Vectors.Lanes)
            gradient.Put(i, point.Gradient(i));
    }

    private void Combine(float[][] sum, float scale, Func<Pair, float[][]> vector, double[] factors) => EachChunk((layer, start, count) =>
    {
        Span<float> part = sum[layer].AsSpan(start, count);
        TensorPrimitives.Multiply(part, scale, part);
        for (int i = 0; i < pairs.Count; i++)
            TensorPrimitives.MultiplyAdd(vector(pairs[i])[layer].AsSpan(start, count), (float)factors[i], part, part);
    });

    private void EachChunk(Action<int, int, int> body)
    {
        foreach (var (layer, length) in lengths.Index())
            workers.EachChunk(length, (start, count) => body(layer, start, count));
    }

    private double[] SumsForPairs(Chunk body)
    {
        var total = new double[pairs.Count];
        foreach (var (layer, length) in lengths.Index())
            TensorPrimitives.Add(total, workers.Sums(length, pairs.Count, (start, count, sums) => body(layer, start, count, sums)), total);
        return total;
    }

    private void Drop(int index)
    {
        spare.Push(pairs[index]);
        pairs.RemoveAt(index);
    }

    private sealed class Pair(int[] lengths)
    {
        public float[][] Step { get; } = Array.ConvertAll(lengths, length => new float[length]);

        public float[][] Change { get; } = Array.ConvertAll(lengths, length => new float[length]);

        /// <summary>The step times its own change, and then times each later one.</summary>
        public List<double> Products { get; } = [];
    }
}
