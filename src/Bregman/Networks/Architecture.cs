namespace Faint.Bregman.Networks;

/// <summary>
/// One U-Net r of the family, whose potential is G(t) = Σ ρ(r(t)). Its first filters have zero mean and its activations pass
/// through zero, so every flat image has G = 0: the prior prefers no level and draws no pattern on an empty sky.
/// </summary>
internal sealed record Architecture
{
    /// <summary>The second input is ContrastGain · log(t² + ContrastKnee): its differences are contrasts, not noise units.</summary>
    public const float ContrastGain = 3, ContrastKnee = 4;

    /// <summary>The activation is ½(x + √(x² + ActivationKnee)).</summary>
    public const float ActivationKnee = 0.25f;

    /// <summary>Image channels that the network sees together.</summary>
    public required int Channels { get; init; }

    /// <summary>The side of the square of pixels that becomes one position of the finest scale.</summary>
    public required int Cell { get; init; }

    /// <summary>Feature channels at each scale, finest first.</summary>
    public required IReadOnlyList<int> Widths { get; init; }

    /// <summary>Residual blocks at each scale, on the way down and again on the way up.</summary>
    public required int Blocks { get; init; }

    /// <summary>Channels of r.</summary>
    public required int Outputs { get; init; }

    public required Penalty Penalty { get; init; }

    /// <summary>Images are extended, by repeating their last row and column, to a multiple of this.</summary>
    public int Alignment() => Cell << (Widths.Count - 1);

    /// <summary>Why this describes no network that the engines can run, or null.</summary>
    public string? Fault() =>
        Channels is < 1 or > 4 ? "channels must be 1 to 4"
        : Cell is < 1 or > 4 ? "cell must be 1 to 4"
        : Widths.Count is < 1 or > 6 ? "there must be 1 to 6 widths"
        : Widths.Append(Outputs).Any(width => width is < 1 or > 1024) ? "widths and outputs must be 1 to 1024"
        : Blocks is < 1 or > 8 ? "blocks must be 1 to 8"
        : null;

    /// <summary>The network as a chain, which both engines run: layer i reads the output of layer i − 1.</summary>
    public IReadOnlyList<Layer> Layers()
    {
        List<Layer> layers = [new("head", LayerKind.Head, 2 * Channels * Cell * Cell, Widths[0], 0)];
        var skips = new Stack<int>();
        for (int scale = 0; scale < Widths.Count - 1; scale++)
        {
            AddBlocks($"encode{scale}", scale);
            skips.Push(layers.Count - 1);
            layers.Add(new($"down{scale}", LayerKind.Down, Widths[scale], Widths[scale + 1], scale + 1));
        }

        AddBlocks("body", Widths.Count - 1);
        for (int scale = Widths.Count - 2; scale >= 0; scale--)
        {
            layers.Add(new($"up{scale}", LayerKind.Up, Widths[scale + 1], Widths[scale], scale) { Skip = skips.Pop() });
            AddBlocks($"decode{scale}", scale);
        }

        layers.Add(new("tail", LayerKind.Tail, Widths[0], Outputs, 0));
        return layers;

        void AddBlocks(string name, int scale)
        {
            for (int block = 0; block < Blocks; block++)
            {
                var inner = new Layer($"{name}.{block}.0", LayerKind.Inner, Widths[scale], Widths[scale], scale);
                layers.AddRange(inner with { Activated = true }, inner with { Name = $"{name}.{block}.1", Skip = layers.Count - 1 });
            }
        }
    }

    /// <summary>The name and shape of every tensor that a model of this architecture holds.</summary>
    public IEnumerable<(string Name, int[] Shape)> Tensors()
    {
        foreach (Layer layer in Layers())
        {
            yield return (layer.WeightName, layer.WeightShape);
            if (layer.Activated)
                yield return (layer.BiasName, [layer.Outputs]);
        }
    }

    /// <summary>The cost of one forward pass. The gradient costs as much again.</summary>
    public double MultiplyAddsPerPixel() => Layers().Sum(layer =>
        (double)layer.Inputs * layer.Outputs * (layer.Kind == LayerKind.Up ? 1 : layer.Size * layer.Size)
        / Math.Pow(Cell << layer.Scale, 2));
}

/// <summary>The function ρ that turns each output of the network into a cost.</summary>
internal enum Penalty
{
    /// <summary>½r².</summary>
    Square,

    /// <summary>½ log(1 + r²), whose slope is bounded, so that a very bright star does not swamp its surroundings.</summary>
    Log,
}
