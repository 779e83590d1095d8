using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Faint.Bregman.Models;
using Faint.Bregman.Networks;

namespace Faint.Bregman.Simd;

/// <summary>
/// For training: a slim network's potential on a small image, differentiated by the pixels and by the weights. The sweep that gives
/// the first keeps all its rows, and each layer's input is then correlated with the gradient at its output. One thread may use it.
/// </summary>
internal sealed unsafe class WeightSlopes
{
    // About as many pixels as stay in the nearest cache while every tile of a filter passes over them.
    private const int BlockPixels = 140;
    private readonly RowKernels kernels = RowKernels.For(RowKernels.BestBits);
    private readonly IReadOnlyList<Layer> layers;
    private readonly Stage[] stages;
    private readonly Patch patch;
    private readonly Block[] blocks;
    private readonly double[] potentials;
    private readonly int[] places;
    private readonly float weight;

    public WeightSlopes(Model model, Shape shape)
    {
        (layers, stages) = (model.Header.Architecture.Layers(), Stage.Build(model, kernels.Lanes));
        Shape cells = model.Header.Architecture.Cells(shape);
        var plan = new BandPlan(stages, cells.Height, new Interval(0, cells.Height), keepsEveryRow: true);
        patch = new Patch(model.Header, stages, kernels, shape, cells, plan, new Interval(0, cells.Width), new Arena());
        (blocks, potentials, weight) = (new Block[layers.Count], new double[cells.Height], model.Header.Weight);
        for (int i = 0; i < layers.Count; i++)
        {
            RowProduct product = stages[i + 1].Product(0, 0);
            int depth = Whole(product.Taps * stages[i].Channels, Correlation.TileDepth), pitch = Whole(product.Outputs, 2 * kernels.Lanes);
            blocks[i] = new Block(Length, depth, pitch, Length + layers[i].Size * depth * pitch);
            Length = blocks[i].Bias + stages[i + 1].Channels;
        }

        places = [.. Enumerable.Range(0, layers.Count).SelectMany(Places)];

        static int Whole(int count, int tile) => (count + tile - 1) / tile * tile;
    }

    /// <summary>The length of the slopes, which are in the engine's own order.</summary>
    public int Length { get; }

    /// <summary>Takes the weights of a model that differs in nothing else.</summary>
    public void Load(Model model) => Stage.Build(model, kernels.Lanes).CopyTo(stages, 0);

    /// <summary>Sets the gradient by the pixels and, unless they are empty, the slopes by the weights. A photon network's γ is 1.</summary>
    public void Evaluate(float[] image, float gamma, float[] gradient, Span<float> slopes)
    {
        Array.Clear(gradient);
        patch.Run(new Evaluation(image, gradient, gamma, weight / gamma), potentials, CancellationToken.None);
        slopes.Clear();
        fixed (float* sums = slopes)
        {
            for (int i = 0; i < layers.Count && !slopes.IsEmpty; i++)
            {
                Correlate(i, sums);
                if (layers[i].Activation == Activation.Hyperbola)
                    SumBias(i, slopes.Slice(blocks[i].Bias, stages[i + 1].Channels));
            }
        }

        TensorPrimitives.Multiply(slopes, weight / gamma, slopes);
    }

    /// <summary>The slopes in the order of <see cref="Architecture.Tensors"/>, end to end.</summary>
    public float[] InModelOrder(float[] slopes) => Array.ConvertAll(places, place => slopes[place]);

    private RowRing Gradient(int layer) => patch.Output(2 * layers.Count - 1 - layer);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Correlate(int layer, float* sums)
    {
        var (stage, input, gradient, block) = (stages[layer + 1], patch.Output(layer), Gradient(layer), blocks[layer]);
        RowProduct product = stage.Product(0, gradient.Columns.Length);

        // Each row of a doubling filter makes every other row of the output.
        int stride = layers[layer].Kind == LayerKind.Up ? 2 : 1, height = gradient.Height / stride, most = BlockPixels / product.Pixels + 1;
        for (int top = 0; top < height; top += most)
        {
            for (int tap = 0; tap < layers[layer].Size; tap++)
            {
                var (phase, shift) = stride == 2 ? (tap, 0) : (0, tap);
                int first = stage.FirstInput(top * stride) + shift < 0 ? top + 1 : top;
                kernels.Correlate(new Correlation
                {
                    Input = input[stage.FirstInput(first * stride) + shift, stage.FirstInput(0)],
                    Gradient = gradient[first * stride + phase, 0],
                    Sums = sums + block.Start + tap * block.Depth * block.Pitch,
                    Rows = Math.Min(top + most, height) - first,
                    Pixels = product.Pixels,
                    Depth = block.Depth,
                    Outputs = product.Outputs,
                    InputStep = product.InputStep,
                    InputPitch = input.Pitch * (stage.FirstInput(stride) - stage.FirstInput(0)),
                    GradientPitch = gradient.Pitch * stride,
                    SumsPitch = block.Pitch,
                });
            }
        }
    }

    // The activation is φ(x + bias) − φ(bias), and the gradient that is kept has already been multiplied by φ′(x + bias).
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumBias(int layer, Span<float> sums)
    {
        var (gradient, slopes) = (Gradient(layer), patch.Slopes(layer + 1));
        int channels = sums.Length, length = gradient.Columns.Length * channels;
        Span<float> after = stackalloc float[length], before = stackalloc float[length], row = stackalloc float[length];
        for (int y = 0; y < gradient.Height; y++)
        {
            TensorPrimitives.Add(after, gradient.Values(y), after);
            TensorPrimitives.Add(slopes.Values(y), 1e-20f, row);
            TensorPrimitives.Divide(gradient.Values(y), row, row);
            TensorPrimitives.Add(before, row, before);
        }

        for (int channel = 0; channel < channels; channel++)
        {
            float bias = stages[layer + 1].Bias!.Start[channel], slope = (1 + bias / MathF.Sqrt(bias * bias + Architecture.ActivationKnee)) / 2;
            for (int at = channel; at < length; at += channels)
                sums[channel] += after[at] - slope * before[at];
        }
    }

    private IEnumerable<int> Places(int index)
    {
        var (layer, block, size) = (layers[index], blocks[index], layers[index].Size);
        for (int i = 0; i < layer.Inputs * layer.Outputs * size * size; i++)
        {
            int pair = i / (size * size), y = i / size % size, x = i % size;
            var (k, output) = layer.Kind == LayerKind.Up
                ? (pair / layer.Outputs, x * stages[index + 1].Channels + pair % layer.Outputs)
                : (x * stages[index].Channels + pair % layer.Inputs, pair / layer.Inputs);
            yield return block.Start + (y * block.Depth + k) * block.Pitch + output;
        }

        for (int i = 0; i < layer.Outputs && layer.Activation == Activation.Hyperbola; i++)
            yield return block.Bias + i;
    }

    /// <summary>Where a layer's slopes lie: as [row of the filter][depth][pitch], and then those of its biases.</summary>
    private readonly record struct Block(int Start, int Depth, int Pitch, int Bias);
}
