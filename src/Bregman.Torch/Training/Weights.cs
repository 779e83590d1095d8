using Faint.Bregman.Models;
using Faint.Bregman.Networks;
using Faint.Bregman.Numerics;

namespace Faint.Bregman.Torch.Training;

/// <summary>
/// The weights under training and their optimiser: Muon for the inner convolutions, which learns much faster here than Adam,
/// and Adam for the rest and for all of a DRUNet. Its tensors belong to the dispose scope that it is made in.
/// </summary>
internal sealed class Weights
{
    /// <summary>Adam's rate over Muon's.</summary>
    public const double AdamShare = 0.2;
    private const double Momentum = 0.9, SecondMomentum = 0.99, Decay = 0.02;
    private readonly Dictionary<string, Tensor> values = [], firstMoments = [], secondMoments = [];
    private readonly Dictionary<string, long[]> ties;
    private readonly Architecture architecture;

    public Weights(Architecture architecture, bool tied, Random random)
    {
        (this.architecture, ties) = (architecture, tied ? Symmetry.Ties(architecture) : []);
        foreach (Layer layer in architecture.Layers())
        {
            // Branches that are added to a skip start small, so the network starts near a plain linear filter.
            double spread = (layer.Skips.Length == 0 ? 1 : 0.2) * (layer.Kind == LayerKind.Tail ? 0.3 : 1)
                / Math.Sqrt(layer.Inputs * (layer.Kind == LayerKind.Up ? 1 : layer.Size * layer.Size));
            Add(layer.WeightName, layer.WeightShape, spread, adam: layer.Kind is LayerKind.Head or LayerKind.Tail || IsPapers);
            if (layer.Activation == Activation.Hyperbola)
                Add(layer.BiasName, [layer.Outputs], 0.3, adam: true);
        }

        if (architecture.Unfolded > 0)
            Add(Unfolding.TensorName, architecture.Tensors().Last().Shape, 0, adam: true);

        void Add(string name, int[] shape, double spread, bool adam)
        {
            float[] draws = [.. Enumerable.Range(0, shape.Aggregate((a, b) => a * b)).Select(_ => (float)(spread * random.Gaussian()))];
            if (ties.TryGetValue(name, out long[]? firsts))
                draws = Array.ConvertAll(firsts, first => draws[first]);
            values[name] = new TensorData(shape, draws).ToTensor().requires_grad_();
            firstMoments[name] = zeros_like(values[name]);
            if (adam)
                secondMoments[name] = zeros_like(values[name]);
        }
    }

    private bool IsPapers => architecture.Family == Family.DruNet;

    /// <summary>Every tensor that a checkpoint must hold, by name.</summary>
    public IEnumerable<(string Name, Tensor Value)> State() =>
        new[] { ("value", values), ("first", firstMoments), ("second", secondMoments) }
            .SelectMany(group => group.Item2.Select(pair => ($"{group.Item1}/{pair.Key}", pair.Value)));

    public void CopyFrom(Model model)
    {
        using var noGradients = no_grad();
        foreach (var (name, value) in values)
            value.copy_(model.Tensors[name].ToTensor());
    }

    /// <summary>The weights as the network uses them, with the mean taken out of the first filters that <see cref="Family"/> names.</summary>
    public Dictionary<string, Tensor> Effective()
    {
        var effective = new Dictionary<string, Tensor>(values);
        string name = architecture.Layers()[0].WeightName;
        if (!IsPapers)
        {
            // Neighbouring planes share one mean, so that a filter can see how their levels differ.
            int views = architecture.Family == Family.Photon ? 2 : 1, inputs = views * architecture.CellLength();
            int planes = architecture.Neighbours ? views : views * architecture.Channels;
            Tensor head = values[name], filters = head.narrow(1, 0, inputs).reshape(head.shape[0], planes, -1);
            filters = (filters - filters.mean([2], keepdim: true)).view(head.shape[0], inputs, head.shape[2], head.shape[3]);
            effective[name] = cat([filters, head.narrow(1, inputs, head.shape[1] - inputs)], 1);
        }

        return effective.ToDictionary(pair => pair.Key, pair => pair.Value.dim() == 4 ? TorchNetwork.ChannelsLast(pair.Value) : pair.Value);
    }

    /// <summary>Takes step number <paramref name="step"/>, from 1, down the loss. Does nothing if its gradient is not finite.</summary>
    public void Descend(Tensor loss, double rate, int step)
    {
        // The penalties have no part in an unfolded model's first stage.
        Tensor total = values.TryGetValue(Unfolding.TensorName, out Tensor? penalties) ? loss + penalties.sum() * 0 : loss;
        IList<Tensor> gradients = autograd.grad([total], [.. values.Values]);
        using var noGradients = no_grad();
        gradients = [.. values.Keys.Zip(gradients, Tied)];
        double norm = Math.Sqrt(gradients.Sum(gradient => (double)gradient.square().sum().item<float>()));
        if (!double.IsFinite(norm))
            return;
        foreach (var ((name, value), raw) in values.Zip(gradients))
        {
            Tensor gradient = raw.contiguous() / (IsPapers ? 1 : Math.Max(norm, 1)), first = firstMoments[name];
            first.mul_(Momentum).add_(gradient, 1 - Momentum);
            if (secondMoments.TryGetValue(name, out Tensor? second))
            {
                second.mul_(SecondMomentum).addcmul_(gradient, gradient, 1 - SecondMomentum);
                Tensor scale = (second / (1 - Math.Pow(SecondMomentum, step))).sqrt() + 1e-8;
                value.add_(first / scale, -AdamShare * rate / (1 - Math.Pow(Momentum, step)));
            }
            else
            {
                Tensor ahead = first * Momentum + gradient * (1 - Momentum);
                value.mul_(1 - rate * Decay).add_(Tied(name, Orthogonalise(ahead.view(value.shape[0], -1)).view(value.shape)), -rate);
            }
        }
    }

    // Each value becomes the mean of those that it is tied to.
    private Tensor Tied(string name, Tensor change)
    {
        if (!ties.TryGetValue(name, out long[]? firsts))
            return change;
        Tensor index = tensor(firsts), flat = change.reshape(-1), none = zeros_like(flat);
        return (none.index_add(0, index, flat, 1) / none.index_add(0, index, ones_like(flat), 1)).index_select(0, index).view(change.shape);
    }

    // Five Newton-Schulz steps bring every singular value near 1. The coefficients are those published with Muon (Jordan, 2024).
    private static Tensor Orthogonalise(Tensor matrix)
    {
        Tensor x = matrix / (matrix.norm() + 1e-12);
        for (int i = 0; i < 5; i++)
        {
            Tensor gram = x.mm(x.t());
            x = x * 3.4445 + (gram * -4.7750 + gram.mm(gram) * 2.0315).mm(x);
        }

        return x;
    }
}
