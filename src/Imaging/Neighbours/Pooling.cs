using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Faint.Bregman.Numerics;
using Faint.Imaging.Numerics;

namespace Faint.Imaging.Neighbours;

/// <summary>Adds to a plane the photons of its neighbours, from where its specimen has moved to, and as far as their guides agree.</summary>
internal sealed class Pooling(Reach reach, Guides guides, Shape plane, Workers workers)
{
    // The mean squared difference of two guides, over the noise's variance, at which a neighbour has half its weight. In a still scene
    // that difference is mostly their own noise. Motion is never followed exactly, and slices differ wherever there is a shape in depth.
    private const float StillAgreement = 0.4f, MovingAgreement = 0.08f, DepthAgreement = 0.025f;

    // In pixels a frame, the speed that is halfway between still and moving.
    private const float SlowSpeed = 0.4f;

    // The neighbourhood in which the guides are compared, about as large as a spot.
    private static readonly float[] Near = GaussianFilter.Taps(1.5, sigmas: 2);

    // Past a neighbour that adds less than this share of its photons, none is looked at.
    private const float LeastUse = 0.02f;

    // Between a plane and the next.
    private readonly Dictionary<int, (Flow Forth, Flow Back)> flows = [];

    // The planes before and those after are gathered side by side.
    private readonly Side[] sides = [.. Enumerable.Range(0, 2).Select(_ => new Side(plane, workers with { Count = Math.Max(workers.Count / 2, 1) }))];

    /// <summary>Null for a plane that has no neighbours of its own field.</summary>
    public PooledPlane? Pool(int index)
    {
        guides.KeepAround(index);
        foreach (int far in flows.Keys.Where(other => Math.Abs(other - index) > reach.Span).ToArray())
            flows.Remove(far);
        (Neighbour Plane, Flow Step)[][] chains = [Chain(index, -1), Chain(index, 1)];
        if (chains is [[], []])
            return null;
        Neighbour own = guides.Whole(index);
        workers.Each(sides.Length, side => Gather(sides[side], chains[side], own.Guide));
        return Finish(own);
    }

    // The planes in one direction, each with the motion to it from the one before.
    private (Neighbour Plane, Flow Step)[] Chain(int index, int direction) => [.. Enumerable.Range(1, reach.PooledSteps)
        .TakeWhile(steps => guides.Reaches(reach.Pooled, index, direction * steps))
        .Select(steps => reach.Pooled.Step(index, direction * steps))
        .Select(other => (guides.Whole(other), direction > 0 ? FlowsFrom(reach.Pooled.Step(other, -1)).Forth : FlowsFrom(other).Back))];

    private void Gather(Side side, (Neighbour Plane, Flow Step)[] chain, float[] guide)
    {
        side.Clear();
        Flow? flow = null;
        for (int i = 0, useless = 0; i < chain.Length && useless < 2; i++)
        {
            flow = flow?.Then(chain[i].Step) ?? chain[i].Step;
            side.Aligned.Take(chain[i].Plane, guide, flow);
            useless = side.Add(Agreement(flow.Distance / (i + 1))) < LeastUse * plane.Length ? useless + 1 : 0;
        }
    }

    private float Agreement(float speed) =>
        reach.Pooled.IsTime ? float.Lerp(MovingAgreement, StillAgreement, 1 / (1 + MathF.Pow(speed / SlowSpeed, 2))) : DepthAgreement;

    private (Flow Forth, Flow Back) FlowsFrom(int index)
    {
        if (flows.TryGetValue(index, out var known))
            return known;
        Flow forth = OpticalFlow.Between(plane, guides.Of(index), guides.Of(reach.Pooled.Step(index, 1)), workers);
        return flows[index] = (forth, forth.Inverse());
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PooledPlane Finish(Neighbour own)
    {
        float[] counts = new float[plane.Length], variances = new float[plane.Length];
        var (before, after) = (sides[0], sides[1]);
        for (int i = 0; i < counts.Length; i += Vectors.Lanes)
        {
            Vector<float> weight = own.Weights.At(i), all = weight + before.Weights.At(i) + after.Weights.At(i);
            Vector<float> sum = (Vector.GreaterThan<float>(weight, default) & (weight * own.Counts.At(i))) + before.Counts.At(i) + after.Counts.At(i);
            Vector<int> hasData = Vector.GreaterThan(all, Vectors.All(1e-6f));
            counts.Put(i, Vector.ConditionalSelect(hasData, sum / all, own.Guide.At(i)));
            variances.Put(i,
                Vector.ConditionalSelect(hasData, (weight + before.Variances.At(i) + after.Variances.At(i)) / all / all, Vectors.All(1)));
        }

        float shared = SharedNoise.Share(plane, own.Guide, own.Counts, counts, variances);
        TensorPrimitives.Multiply(variances, 1 - shared, variances);
        TensorPrimitives.Add(variances, shared, variances);
        TensorPrimitives.Divide(1, variances, variances);
        return new PooledPlane(own.Guide, counts, variances, shared);
    }

    /// <summary>Over the planes on one side: Σ w n, Σ w, and Σ w² var(n) over the count.</summary>
    private sealed class Side(Shape plane, Workers workers)
    {
        private readonly float[] disagreement = new float[plane.Length];

        public Alignment Aligned { get; } = new(plane, workers);

        public float[] Counts { get; } = new float[plane.Length];

        public float[] Weights { get; } = new float[plane.Length];

        public float[] Variances { get; } = new float[plane.Length];

        public void Clear() => Array.ForEach([Counts, Weights, Variances], Array.Clear);

        /// <summary>Adds the plane that is aligned, and returns the sum of its weights.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public float Add(float agreement)
        {
            GaussianFilter.Apply(plane, Aligned.Scores, Near, mirrored: true, disagreement);
            Vector<float> taken = default;
            for (int i = 0; i < disagreement.Length; i += Vectors.Lanes)
            {
                Vector<float> ratio = disagreement.At(i) / agreement, share = Vector<float>.One / (Vector<float>.One + ratio * ratio);
                Vector<float> weight = share * Aligned.Weights.At(i);
                Counts.Put(i, Counts.At(i) + weight * Aligned.Counts.At(i));
                Weights.Put(i, Weights.At(i) + weight);
                Variances.Put(i, Variances.At(i) + weight * share);
                taken += weight;
            }

            return Vector.Sum(taken);
        }
    }
}
