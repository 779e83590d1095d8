using Faint.Bregman.Models;
using Faint.Bregman.Networks;
using Faint.Bregman.Simd;
using TensorPrimitives = System.Numerics.Tensors.TensorPrimitives;

namespace Faint.Bregman.Torch.Training;

/// <summary>
/// The gradient ∇G of a slim network as one operation of libtorch's, which the SIMD engine runs several times faster than its
/// layers would be. For a direction q, the derivatives of ⟨q, ∇G⟩ by the pixels and by the weights are those of G differenced along q.
/// </summary>
internal sealed class SimdGradient(int side, Workers workers)
{
    // The root mean square of the difference's step, in units of the noise: far above rounding, and well within an activation's knee.
    private const float Reach = 0.001f, NoiseOfPictures = 0.08f;
    private readonly System.Collections.Concurrent.ConcurrentStack<float[]> spare = [];
    private WeightSlopes[] engines = [];
    private ModelPurpose? purpose;

    /// <summary>The operation for these weights. It lasts until the next is made.</summary>
    public Func<Tensor, Tensor?, Tensor> Of(TorchNetwork network, Random random)
    {
        var model = new Model(network.Header, network.Weights.ToDictionary(pair => pair.Key, pair => pair.Value.ToData()));
        if (model.Purpose != purpose)
            engines = [.. Enumerable.Range(0, workers.Count).Select(_ => new WeightSlopes(model, new Shape(side, side, model.Channels)))];
        purpose = model.Purpose;
        workers.Split(engines.Length, (thread, _, _) => engines[thread].Load(model));
        Tensor weights = cat([.. network.Header.Architecture.Tensors().Select(tensor => network.Weights[tensor.Name].flatten())]);

        // A one-sided difference leans one way, so its side is drawn at random.
        float reach = (random.Next(2) == 0 ? Reach : -Reach) * (model.Header.Architecture.Family == Family.Photon ? 1 : NoiseOfPictures);
        return (images, gamma) => Operation.apply(images, weights, new Call(this, Items(images), gamma?.ToData().Values, is_grad_enabled(), reach));
    }

    private static float[][] Items(Tensor batch) => [.. batch.ToData().Values.Chunk((int)(batch.numel() / batch.shape[0]))];

    private (float[] Gradient, float[] Slopes)[] Evaluate(float[][] images, float[]? gammas, bool withSlopes)
    {
        var results = new (float[] Gradient, float[] Slopes)[images.Length];
        workers.Split(images.Length, (thread, first, last) =>
        {
            for (int i = first; i < last; i++)
            {
                float[] slopes = !withSlopes ? [] : spare.TryPop(out float[]? free) ? free : new float[engines[thread].Length];
                results[i] = (new float[images[i].Length], slopes);
                engines[thread].Evaluate(images[i], gammas?[i] ?? 1, results[i].Gradient, results[i].Slopes);
            }
        });
        return results;
    }

    private sealed class Call(SimdGradient owner, float[][] images, float[]? gammas, bool learning, float reach)
    {
        private readonly (float[] Gradient, float[] Slopes)[] here = owner.Evaluate(images, gammas, learning);

        public Tensor Forward(long[] shape) => tensor(here.SelectMany(item => item.Gradient).ToArray(), shape).clone();

        public List<Tensor> Backward(Tensor directions)
        {
            float[][] moved = Items(directions);
            float[] steps = Array.ConvertAll(moved, q => reach * MathF.Sqrt(q.Length) / Math.Max(TensorPrimitives.Norm(q), 1e-20f));
            for (int i = 0; i < moved.Length; i++)
                TensorPrimitives.MultiplyAdd(moved[i], steps[i], images[i], moved[i]);
            var (there, slopes) = (owner.Evaluate(moved, gammas, withSlopes: true), new float[here[0].Slopes.Length]);
            for (int i = 0; i < moved.Length; i++)
            {
                TensorPrimitives.Subtract(there[i].Gradient, here[i].Gradient, moved[i]);
                TensorPrimitives.Divide(moved[i], steps[i], moved[i]);
                TensorPrimitives.Subtract(there[i].Slopes, here[i].Slopes, there[i].Slopes);
                TensorPrimitives.MultiplyAdd(there[i].Slopes, 1 / steps[i], slopes, slopes);
                owner.spare.PushRange([here[i].Slopes, there[i].Slopes]);
            }

            // One for each argument of the operation.
            Tensor byPixels = tensor(moved.SelectMany(item => item).ToArray(), directions.shape).clone();
            return [byPixels, tensor(owner.engines[0].InModelOrder(slopes)).clone(), null!];
        }
    }

    private sealed class Operation : autograd.SingleTensorFunction<Operation>
    {
        public override string Name => nameof(SimdGradient);

        public override Tensor forward(autograd.AutogradContext ctx, params object[] vars)
        {
            ctx.save_data(Name, vars[2]);
            return ((Call)vars[2]).Forward(((Tensor)vars[0]).shape);
        }

        public override List<Tensor> backward(autograd.AutogradContext ctx, Tensor grad_output) => ((Call)ctx.get_data(Name)).Backward(grad_output);
    }
}
