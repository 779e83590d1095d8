using System.Runtime.CompilerServices;
using Faint.Bregman.Models;
using Faint.Bregman.Networks;

namespace Faint.Bregman.Simd;

/// <summary>
/// One layer of the forward pass, or its transpose in the backward pass, with weights packed for the convolver. Stage i reads
/// the output of stage i − 1. Stage 0 is the image itself, in cells, with a border of one cell.
/// </summary>
internal sealed unsafe record Stage
{
    private enum Sampling
    {
        Same,
        Halve,
        Double,
    }

    /// <summary>Output channels, padded to whole vectors.</summary>
    public required int Channels { get; init; }

    public int Scale { get; init; }

    /// <summary>Cells that the output has beyond each edge of the image.</summary>
    public int Border { get; init; }

    /// <summary>Input rows under one output row.</summary>
    public int Taps { get; init; }

    /// <summary>Where the filter starts, in rows and columns of the input, from the output's position.</summary>
    public int Offset { get; init; }

    /// <summary>The stages whose outputs are added to this one's.</summary>
    public int[] Skips { get; init; } = [];

    public Activation Activation { get; init; }

    /// <summary>The activated stage whose slopes multiply this one's output.</summary>
    public int? Slopes { get; init; }

    /// <summary>Whether the weights are in Winograd's form, as those of every 3×3 layer are but the first.</summary>
    public bool IsWinograd { get; init; }

    /// <summary>Where the activation has them, the biases and then −φ(bias).</summary>
    public AlignedFloats? Bias { get; init; }

    /// <summary>Whether the output is r, which the penalty turns into the start of the backward pass.</summary>
    public bool Penalised { get; init; }

    private Sampling Step { get; init; }

    private int InputChannels { get; init; }

    private AlignedFloats[] Weights { get; init; } = [];

    public static Stage[] Build(Model model, int lanes)
    {
        IReadOnlyList<Layer> layers = model.Header.Architecture.Layers();
        List<Stage> stages = [new() { Channels = layers[0].Inputs, Border = 1 }];
        foreach (Layer layer in layers)
        {
            Stage stage = Pack(model, layer, transposed: false, stages[^1].Channels, lanes);
            stages.Add(stage with
            {
                Scale = layer.Scale,
                Skips = Array.ConvertAll(layer.Skips, skip => skip + 1),
                Activation = layer.Activation,
                Bias = layer.Activation == Activation.Hyperbola ? PackBias(model.Tensors[layer.BiasName].Values, stage.Channels) : null,
                Penalised = stages.Count == layers.Count,
            });
        }

        // The gradient at layer i's output is the output of stage 2n − 1 − i. A skip's runs the other way.
        var skipped = layers.SelectMany((layer, i) => layer.Skips.Select(skip => (Source: skip, Stage: 2 * layers.Count - 1 - i)))
            .ToLookup(skip => skip.Source, skip => skip.Stage);
        for (int i = layers.Count - 1; i >= 0 && model.HasPotential; i--)
        {
            stages.Add(Pack(model, layers[i], transposed: true, stages[^1].Channels, lanes) with
            {
                Scale = stages[i].Scale,
                Border = stages[i].Border,
                Skips = [.. skipped[i - 1]],
                Slopes = stages[i].Activation == Activation.None ? null : i,
            });
        }

        return [.. stages];
    }

    /// <summary>The rows or columns that the output has, for an image of that many cells.</summary>
    public int Extent(int cells) => (cells >> Scale) + 2 * Border;

    /// <summary>The first row or column of the input under one of the output.</summary>
    public int FirstInput(int at) => Step switch { Sampling.Halve => 2 * at, Sampling.Double => at / 2, _ => at + Offset };

    /// <summary>Doubling makes its columns in pairs.</summary>
    public Interval Whole(Interval columns) => Step == Sampling.Double ? new Interval(columns.First & ~1, (columns.Last + 1) & ~1) : columns;

    /// <summary>The product for one output row of this width, still without its rows.</summary>
    public RowProduct Product(int row, int width) => new()
    {
        Taps = Taps,
        Depth = IsWinograd ? InputChannels : Taps * InputChannels,
        InputStep = Step == Sampling.Halve ? 2 * InputChannels : InputChannels,
        Outputs = Step == Sampling.Double ? 2 * Channels : Channels,
        Pixels = Step == Sampling.Double ? width / 2 : width,
        Weights = Weights[row % Weights.Length].Start,
    };

    private static AlignedFloats PackBias(float[] values, int channels)
    {
        var packed = new AlignedFloats(2 * channels);
        for (int i = 0; i < channels; i++)
        {
            float bias = packed.Start[i] = values.ElementAtOrDefault(i);
            packed.Start[channels + i] = -(bias + MathF.Sqrt(float.MultiplyAddEstimate(bias, bias, Architecture.ActivationKnee))) / 2;
        }

        return packed;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Stage Pack(Model model, Layer layer, bool transposed, int inputChannels, int lanes)
    {
        Sampling step = layer.Size != 2 ? Sampling.Same : layer.Kind == LayerKind.Up != transposed ? Sampling.Double : Sampling.Halve;
        var (inputs, outputs) = transposed ? (layer.Outputs, layer.Inputs) : (layer.Inputs, layer.Outputs);
        int size = layer.Size, channels = (outputs + lanes - 1) / lanes * lanes, taps = step == Sampling.Double ? 1 : size;
        bool inputsFirst = layer.Kind == LayerKind.Up != transposed, flipped = transposed && step == Sampling.Same;
        float[] values = model.Tensors[layer.WeightName].Values;

        // Doubling makes two pixels from one, with other weights for odd rows than for even ones.
        bool winograd = size == 3 && (transposed || layer.Kind != LayerKind.Head);
        int rows = (winograd ? 1 : taps * taps) * inputChannels, columns = step == Sampling.Double ? 2 * channels : channels;
        AlignedFloats[] weights = [.. Enumerable.Range(0, step == Sampling.Double ? 2 : 1)
            .Select(_ => new AlignedFloats((winograd ? Winograd.Points * Winograd.Points : 1) * rows * columns))];
        Span<float> filter = stackalloc float[size * size];
        for (int input = 0; input < inputs; input++)
        {
            for (int output = 0; output < outputs; output++)
            {
                values.AsSpan((inputsFirst ? input * outputs + output : output * inputs + input) * filter.Length, filter.Length).CopyTo(filter);
                if (flipped)
                    filter.Reverse();
                if (winograd)
                    Winograd.Transform(filter, Place(0, input, output), rows * columns);
                for (int at = 0; at < filter.Length && !winograd; at++)
                {
                    bool doubles = step == Sampling.Double;
                    *(doubles ? Place(at / 2, input, at % 2 * channels + output) : Place(0, at * inputChannels + input, output)) = filter[at];
                }
            }
        }

        return new Stage
        {
            Channels = channels,
            InputChannels = inputChannels,
            Step = step,
            Taps = taps,
            Offset = layer.Kind switch { LayerKind.Inner => -1, LayerKind.Head when transposed => -2, _ => 0 },
            IsWinograd = winograd,
            Weights = weights,
        };

        // The columns lie in groups of two vectors, each with all its rows.
        float* Place(int set, int row, int column)
        {
            int group = column & -(2 * lanes);
            return weights[set].Start + group * rows + row * Math.Min(2 * lanes, columns - group) + column - group;
        }
    }
}
