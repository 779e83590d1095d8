using System.Text.Json.Serialization;

namespace Faint.Bregman.Networks;

/// <summary>One U-Net r, whose potential is G = Σ ρ(r). models/README.md describes the families.</summary>
internal sealed record Architecture
{
    /// <summary>The activation is ½(x + √(x² + ActivationKnee)), except in a DRUNet.</summary>
    public const float ActivationKnee = 0.25f;

    public Family Family { get; init; }

    /// <summary>Image channels that the network sees together.</summary>
    public required int Channels { get; init; }

    /// <summary>Whether the channels are neighbouring planes of a stack, and no colours. Only version 2 of the model file has it.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Neighbours { get; init; }

    /// <summary>The side of the square of pixels that becomes one position of the finest scale.</summary>
    public required int Cell { get; init; }

    /// <summary>Feature channels at each scale, finest first.</summary>
    public required IReadOnlyList<int> Widths { get; init; }

    /// <summary>Residual blocks at each scale, on the way down and again on the way up.</summary>
    public required int Blocks { get; init; }

    /// <summary>Channels of r.</summary>
    public required int Outputs { get; init; }

    public required Penalty Penalty { get; init; }

    /// <summary>The iterations of <see cref="Unfolding"/> that the network was trained in, or zero.</summary>
    public int Unfolded { get; init; }

    /// <summary>Images are extended, by repeating their last row and column, to a multiple of this.</summary>
    public int Alignment() => Cell << (Widths.Count - 1);

    /// <summary>The grid of cells of an image, once it is so extended.</summary>
    public Shape Cells(Shape image) => new(CellsAlong(image.Width), CellsAlong(image.Height));

    /// <summary>The values in one cell of the image.</summary>
    public int CellLength() => Channels * Cell * Cell;

    /// <summary>Why this describes no network that the engines can run, or null.</summary>
    public string? Fault() =>
        !Enum.IsDefined(Family) || !Enum.IsDefined(Penalty) ? "the family or the penalty is unknown"
        : Channels is < 1 or > 4 ? "channels must be 1 to 4"
        : Neighbours && (Family, Channels) != (Family.Photon, 3) ? "a network over neighbouring planes sees the photons of three"
        : Cell is < 1 or > 4 ? "cell must be 1 to 4"
        : Widths.Count is < 1 or > 6 ? "there must be 1 to 6 widths"
        : Widths.Append(Outputs).Any(width => width is < 1 or > 1024) ? "widths and outputs must be 1 to 1024"
        : Blocks is < 1 or > 8 ? "blocks must be 1 to 8"
        : Unfolded is < 0 or > 64 ? "there can be at most 64 unfolded iterations"
        : Penalty == Penalty.None && (Outputs != CellLength() || Family is Family.Photon or Family.DruNet)
            ? "a network without a potential must be Burg or Gaussian, with one output for each value of a cell"
        : Family == Family.DruNet && (Cell, Outputs, Penalty) != (1, Channels, Penalty.Square)
            ? "a DRUNet has cells of one pixel, an output for each channel and the square penalty"
        : null;

    /// <summary>The network as a chain, which both engines run: layer i reads the output of layer i − 1.</summary>
    public IReadOnlyList<Layer> Layers() => Family == Family.DruNet ? Layouts.DruNet(this) : Layouts.Slim(this);

    /// <summary>The name and shape of every tensor that a model of this architecture holds.</summary>
    public IEnumerable<(string Name, int[] Shape)> Tensors()
    {
        foreach (Layer layer in Layers())
        {
            yield return (layer.WeightName, layer.WeightShape);
            if (layer.Activation == Activation.Hyperbola)
                yield return (layer.BiasName, [layer.Outputs]);
        }

        if (Unfolded > 0)
            yield return (Unfolding.TensorName, [Unfolded * Unfolding.PerIteration, Unfolding.FeatureCount]);
    }

    /// <summary>The outputs of all layers, for each value of the image.</summary>
    public double ValuesPerValue() => Layers().Sum(layer => layer.Outputs / Math.Pow(Cell << layer.Scale, 2)) / Channels;

    /// <summary>The cost of one forward pass. The gradient costs as much again.</summary>
    public double MultiplyAddsPerPixel() => Layers().Sum(layer =>
        (double)layer.Inputs * layer.Outputs * (layer.Kind == LayerKind.Up ? 1 : layer.Size * layer.Size)
        / Math.Pow(Cell << layer.Scale, 2));

    private int CellsAlong(int pixels) => (pixels + Alignment() - 1) / Alignment() * (Alignment() / Cell);
}

/// <summary>The function ρ that turns each output of the network into a cost.</summary>
internal enum Penalty
{
    /// <summary>½r².</summary>
    Square,

    /// <summary>½ log(1 + r²), whose slope is bounded, so that a very bright star does not swamp its surroundings.</summary>
    Log,

    /// <summary>There is no potential: r is the noise itself, in units of its standard deviation.</summary>
    None,
}
