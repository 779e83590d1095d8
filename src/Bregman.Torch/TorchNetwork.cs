using Faint.Bregman.Models;
using Faint.Bregman.Networks;
using static TorchSharp.torch.nn.functional;

namespace Faint.Bregman.Torch;

/// <summary>
/// A model on a batch of images [batch, channel, y, x], each with its γ [batch, 1, 1, 1]. A model in photon units needs none.
/// Call it inside a dispose scope.
/// </summary>
internal sealed class TorchNetwork(ModelHeader model, IReadOnlyDictionary<string, Tensor> weights)
{
    private static readonly long[] Two = [2, 2], One = [1, 1], Zero = [0, 0];
    private readonly IReadOnlyList<Layer> layers = model.Architecture.Layers();
    private readonly Family family = model.Architecture.Family;
    private readonly int cell = model.Architecture.Cell;

    public ModelHeader Header => model;

    public IReadOnlyDictionary<string, Tensor> Weights => weights;

    /// <summary>A quicker way to <see cref="Gradient"/>, where there is one.</summary>
    public Func<Tensor, Tensor?, Tensor>? Shortcut { get; set; }

    // A DRUNet's first layer pads with zeros, as its others do.
    private int Border => family == Family.DruNet ? 0 : cell;

    /// <summary>The same values, stored in the order in which libtorch's convolutions need no copy.</summary>
    public static Tensor ChannelsLast(Tensor x) => x.permute(0, 2, 3, 1).contiguous().permute(0, 3, 1, 2);

    /// <summary>Σ ρ(r) over the whole batch, in double precision.</summary>
    public Tensor Cost(Tensor images, Tensor? gamma = null)
    {
        Tensor square = Forward(Extend(images), gamma, slopes: null).square();
        return (model.Architecture.Penalty == Penalty.Log ? square.log1p() : square).sum(ScalarType.Float64) / 2;
    }

    /// <summary>The r of a model with no potential, as pixels.</summary>
    public Tensor Noise(Tensor images, Tensor gamma) =>
        pixel_shuffle(Forward(Extend(images), gamma, slopes: null).contiguous(), cell).narrow(2, 0, images.shape[2]).narrow(3, 0, images.shape[3]);

    /// <summary>What <see cref="LearnedDenoiser"/> computes, for any family but the photon's.</summary>
    public Tensor Denoise(Tensor images, Tensor gamma)
    {
        Tensor spread = family == Family.Gaussian ? ones_like(images) : images;
        return images - spread * (
            model.Architecture.Penalty == Penalty.None ? Noise(images, gamma) / gamma.sqrt() : spread * Gradient(images, gamma));
    }

    /// <summary>
    /// The potential's gradient, written out as layers. Training differentiates it again, and libtorch's own second derivative
    /// of a convolution takes a slow path.
    /// </summary>
    public Tensor Gradient(Tensor images, Tensor? gamma = null)
    {
        if (Shortcut is not null)
            return Shortcut(images, gamma);
        Tensor t = Extend(images);
        var slopes = new Tensor?[layers.Count];
        Tensor r = Forward(t, gamma, slopes), g = model.Architecture.Penalty == Penalty.Log ? r / (r * r + 1) : r;
        var skipped = new Tensor?[layers.Count];
        for (int i = layers.Count - 1; i >= 0; i--)
        {
            g = skipped[i] is Tensor skip ? g + skip : g;
            g = slopes[i] is Tensor slope ? g * slope : g;
            foreach (int source in layers[i].Skips)
                skipped[source] = skipped[source] is Tensor other ? other + g : g;
            g = Convolve(layers[i], g, transposed: true);
        }

        int views = Views.Count(family);
        Tensor[] parts = pixel_shuffle(g.narrow(1, 0, views * model.Architecture.CellLength()).contiguous(), cell).chunk(views, dim: 1);
        g = family switch
        {
            Family.Photon => parts[0] + parts[1] * (t * (2 * Views.ContrastGain) / (t * t + Views.ContrastKnee)),
            Family.DruNet => parts[0] - r,
            _ => (parts[0] * gamma!.sqrt() / (family == Family.Burg ? t.clamp_min(Views.LeastValue) : 1) + parts[1] * Views.LevelGain) / gamma,
        };
        return Fold(Fold(g, images, 2), images, 3) * (model.Weight * model.InputScale);
    }

    private static Tensor Root(Tensor x) => tensor(Architecture.ActivationKnee).addcmul(x, x, 1).sqrt();

    private Tensor Forward(Tensor t, Tensor? gamma, Tensor?[]? slopes)
    {
        Tensor x = ChannelsLast(Inputs(t, gamma));
        var outputs = new Tensor[layers.Count];
        for (int i = 0; i < layers.Count; i++)
        {
            x = Convolve(layers[i], x, transposed: false);
            foreach (int source in layers[i].Skips)
                x += outputs[source];
            if (layers[i].Activation == Activation.Hyperbola)
            {
                Tensor bias = weights[layers[i].BiasName].view(1, -1, 1, 1), root = Root(x);
                x = x.lerp(root, tensor(0.5f));
                slopes?[i] = x / root;
                x -= (bias + Root(bias)) / 2;
            }
            else if (layers[i].Activation == Activation.Softplus)
            {
                slopes?[i] = x.sigmoid();
                x = softplus(x);
            }

            outputs[i] = x;
        }

        return family == Family.DruNet ? x - t : x;
    }

    private Tensor Inputs(Tensor t, Tensor? gamma)
    {
        if (family == Family.Photon)
            return pixel_unshuffle(cat([t, (t * t + Views.ContrastKnee).log() * Views.ContrastGain], 1), cell);
        ArgumentNullException.ThrowIfNull(gamma);
        Tensor views = family == Family.DruNet ? t
            : pixel_unshuffle(cat([(family == Family.Burg ? t.clamp_min(Views.LeastValue).log() : t) * gamma.sqrt(), t * Views.LevelGain], 1), cell);
        Tensor map = family == Family.DruNet ? gamma.reciprocal() : (gamma / Views.MiddleGamma).log();
        return cat([views, map.expand(views.shape[0], 1, views.shape[2], views.shape[3])], 1);
    }

    private Tensor Convolve(Layer layer, Tensor x, bool transposed)
    {
        Tensor? bias = layer.Activation == Activation.Hyperbola && !transposed ? weights[layer.BiasName] : null;
        long[] stride = layer.Size == 2 ? Two : One;
        long[] padding = layer.Kind == LayerKind.Inner || (layer.Kind == LayerKind.Head && Border == 0) ? One : Zero;
        return layer.Kind == LayerKind.Up != transposed
            ? conv_transpose2d(x, weights[layer.WeightName], bias, stride, padding)
            : conv2d(x, weights[layer.WeightName], bias, stride, padding);
    }

    private Tensor Extend(Tensor images) => (images * model.InputScale).index_select(2, Sources(images, 2)).index_select(3, Sources(images, 3));

    private Tensor Fold(Tensor extended, Tensor images, int axis)
    {
        long[] shape = extended.shape;
        shape[axis] = images.shape[axis];
        return zeros(shape, extended.dtype).index_add(axis, Sources(images, axis), extended, 1);
    }

    // The pixel behind each position, once the image is aligned and has its border.
    private Tensor Sources(Tensor images, int axis)
    {
        long size = images.shape[axis], alignment = model.Architecture.Alignment();
        return arange(-Border, (size + alignment - 1) / alignment * alignment + Border, ScalarType.Int64).clamp(0, size - 1);
    }
}
