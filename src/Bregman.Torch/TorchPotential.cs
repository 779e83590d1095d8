using Faint.Bregman.Models;

namespace Faint.Bregman.Torch;

/// <summary>
/// A model's potential on libtorch, with its gradient by automatic differentiation, which makes it an independent check
/// of the SIMD engine. Call <see cref="LibTorch.Load"/> first.
/// </summary>
public sealed class TorchPotential : IPotential, IDisposable
{
    private readonly Dictionary<string, Tensor> weights;
    private readonly TorchNetwork network;
    private readonly Workers workers;

    /// <summary>Copies the model's weights to libtorch.</summary>
    public TorchPotential(Model model, Workers workers)
    {
        using var scope = NewDisposeScope();
        weights = model.Tensors.ToDictionary(pair => pair.Key, pair => Layout(pair.Value.ToTensor()).DetachFromDisposeScope());
        (network, this.workers) = (new TorchNetwork(model.Header, weights), workers);

        static Tensor Layout(Tensor weight) => weight.dim() == 4 ? TorchNetwork.ChannelsLast(weight) : weight;
    }

    /// <inheritdoc/>
    public double Evaluate(Shape shape, float[] image, float[] gradient)
    {
        workers.Cancellation.ThrowIfCancellationRequested();
        set_num_threads(workers.Count);
        using var scope = NewDisposeScope();
        Tensor input = tensor(image, [1, shape.Channels, shape.Height, shape.Width], requires_grad: true);
        Tensor value = network.Potential(input);
        autograd.grad([value], [input])[0].ToData().Values.CopyTo(gradient, 0);
        return value.item<double>();
    }

    /// <inheritdoc/>
    public void Dispose()
    {
        foreach (Tensor weight in weights.Values)
            weight.Dispose();
    }
}
