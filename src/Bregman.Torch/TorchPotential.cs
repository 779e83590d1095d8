using Faint.Bregman.Models;

namespace Faint.Bregman.Torch;

/// <summary>
/// A model on libtorch, with its gradient by automatic differentiation, which makes it an independent check of the SIMD
/// engine. Call <see cref="LibTorch.Load"/> first.
/// </summary>
public sealed class TorchPotential : Network, IDisposable
{
    private readonly TorchNetwork network;
    private readonly Workers workers;

    /// <summary>Copies the model's weights to libtorch.</summary>
    public TorchPotential(Model model, Workers workers)
        : base(model)
    {
        using var scope = NewDisposeScope();
        var weights = LibTorch.Run(
            () => model.Tensors.ToDictionary(pair => pair.Key, pair => Layout(pair.Value.ToTensor()).DetachFromDisposeScope()));
        (network, this.workers) = (new TorchNetwork(model.Header, weights), workers);

        static Tensor Layout(Tensor weight) => weight.dim() == 4 ? TorchNetwork.ChannelsLast(weight) : weight;
    }

    internal Workers Workers => workers;

    /// <inheritdoc/>
    public void Dispose()
    {
        foreach (Tensor weight in network.Weights.Values)
            weight.Dispose();
    }

    /// <summary>The potential of a batch of images on the device, and its gradient. Call it inside a dispose scope.</summary>
    internal (Tensor Value, Tensor Gradient) Evaluate(Tensor images)
    {
        workers.Cancellation.ThrowIfCancellationRequested();
        set_num_threads(workers.Count);
        Tensor input = images.detach().requires_grad_(), value = network.Cost(input, full([1, 1, 1, 1], (float)Gamma)) * Weight;
        return (value.detach(), autograd.grad([value], [input])[0]);
    }

    private protected override double Run(Shape shape, float[] image, float[] result) => LibTorch.Run(() => RunOnDevice(shape, image, result));

    private double RunOnDevice(Shape shape, float[] image, float[] result)
    {
        using var scope = NewDisposeScope();
        Tensor input = tensor(image, [1, shape.Channels, shape.Height, shape.Width]);
        var (value, gradient) = Model.HasPotential ? Evaluate(input) : (tensor(0.0), network.Noise(input, full([1, 1, 1, 1], (float)Gamma)));
        gradient.ToData().Values.CopyTo(result, 0);
        return value.item<double>();
    }
}
