using Faint.Bregman.Models;
using Faint.Bregman.Networks;
using static TorchSharp.torch.nn.functional;

namespace Faint.Bregman.Torch;

/// <summary>A model's potential on a batch of images [batch, channel, y, x]. Call it inside a dispose scope.</summary>
internal sealed class TorchNetwork(ModelHeader model, IReadOnlyDictionary<string, Tensor> weights)
{
    private static readonly long[] Two = [2, 2], One = [1, 1], Zero = [0, 0];
    private readonly IReadOnlyList<Layer> layers = model.Architecture.Layers();
    private readonly int cell = model.Architecture.Cell;

    /// <summary>The potential of the whole batch, in double precision.</summary>
    public Tensor Potential(Tensor images)
    {
        Tensor r = Forward(Extend(images * model.InputScale), slopes: null), square = r * r;
        Tensor costs = model.Architecture.Penalty == Penalty.Log ? square.log1p() : square;
        return costs.sum(ScalarType.Float64) * (model.Weight / 2);
    }

    /// <summary>
    /// The gradient, written out as layers. Training differentiates it again, and libtorch's own second derivative of a
    /// convolution takes a slow path.
    /// </summary>
    public Tensor Gradient(Tensor images)
    {
        Tensor t = Extend(images * model.InputScale);
        var slopes = new Tensor?[layers.Count];
        Tensor r = Forward(t, slopes);
        Tensor g = model.Architecture.Penalty == Penalty.Log ? r / (r * r + 1) : r;

        var skipped = new Tensor?[layers.Count];
        for (int i = layers.Count - 1; i >= 0; i--)
        {
            g = skipped[i] is Tensor skip ? g + skip : g;
            g = slopes[i] is Tensor slope ? g * slope : g;
            if (layers[i].Skip is int source)
                skipped[source] = g;
            g = Convolve(layers[i], g, transposed: true);
        }

        Tensor[] parts = pixel_shuffle(g.contiguous(), cell).chunk(2, dim: 1);
        g = parts[0] + parts[1] * (t * (2 * Architecture.ContrastGain) / (t * t + Architecture.ContrastKnee));
        return Fold(Fold(g, images, 2), images, 3) * (model.Weight * model.InputScale);
    }

    private Tensor Forward(Tensor t, Tensor?[]? slopes)
    {
        Tensor x = pixel_unshuffle(cat([t, (t * t + Architecture.ContrastKnee).log() * Architecture.ContrastGain], 1), cell);
        var outputs = new Tensor[layers.Count];
        for (int i = 0; i < layers.Count; i++)
        {
            x = Convolve(layers[i], i == 0 ? ChannelsLast(x) : x, transposed: false);
            if (layers[i].Skip is int source)
                x += outputs[source];
            if (layers[i].Activated)
            {
                Tensor bias = weights[layers[i].BiasName].view(1, -1, 1, 1), root = Root(x);
                x = x.lerp(root, tensor(0.5f));
                slopes?[i] = x / root;
                x -= (bias + Root(bias)) / 2;
            }

            outputs[i] = x;
        }

        return x;

        static Tensor Root(Tensor x) => tensor(Architecture.ActivationKnee).addcmul(x, x, 1).sqrt();
    }

    /// <summary>The same values, stored in the order in which libtorch's convolutions need no copy.</summary>
    public static Tensor ChannelsLast(Tensor x) => x.permute(0, 2, 3, 1).contiguous().permute(0, 3, 1, 2);

    private Tensor Convolve(Layer layer, Tensor x, bool transposed)
    {
        Tensor? bias = layer.Activated && !transposed ? weights[layer.BiasName] : null;
        long[] stride = layer.Size == 2 ? Two : One, padding = layer.Kind == LayerKind.Inner ? One : Zero;
        return layer.Kind == LayerKind.Up != transposed
            ? conv_transpose2d(x, weights[layer.WeightName], bias, stride, padding)
            : conv2d(x, weights[layer.WeightName], bias, stride, padding);
    }

    private Tensor Extend(Tensor images) => images.index_select(2, Sources(images, 2)).index_select(3, Sources(images, 3));

    private Tensor Fold(Tensor extended, Tensor images, int axis)
    {
        long[] shape = extended.shape;
        shape[axis] = images.shape[axis];
        return zeros(shape, extended.dtype).index_add(axis, Sources(images, axis), extended, 1);
    }

    // The pixel behind each position, once the image is aligned and has a border of one cell.
    private Tensor Sources(Tensor images, int axis)
    {
        long size = images.shape[axis], alignment = model.Architecture.Alignment();
        return arange(-cell, (size + alignment - 1) / alignment * alignment + cell, ScalarType.Int64).clamp(0, size - 1);
    }
}
