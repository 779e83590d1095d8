using System.Numerics.Tensors;
using Faint.Bregman.Models;
using Faint.Bregman.Networks;

namespace Faint.Bregman.Simd;

/// <summary>
/// One thread's share of an image: the cell rows [first, last). It recomputes what it needs of its neighbours' rows, so
/// bands never wait for each other and every pixel comes out the same however the image is divided.
/// </summary>
internal sealed unsafe class Band
{
    private readonly Stage[] stages;
    private readonly RowKernels kernels;
    private readonly Architecture network;
    private readonly int first, last;
    private readonly BandPlan plan;
    private readonly RowRing[] outputs;
    private readonly RowRing?[] slopes;
    private readonly SpreadRows?[] spread;
    private readonly AlignedFloats sums;

    public Band(ModelHeader model, Stage[] stages, RowKernels kernels, Shape shape, Shape cellGrid, int first, int last)
    {
        (this.stages, this.kernels, network, this.first, this.last) = (stages, kernels, model.Architecture, first, last);

        // The final stage's rows are shifted by its border, which goes to the outermost bands.
        int border = stages[^1].Border;
        plan = new BandPlan(stages, cellGrid.Height, first == 0 ? 0 : first + border, last + (last == cellGrid.Height ? 2 * border : border));
        outputs = [.. stages.Select(Ring)];
        slopes = [.. stages.Select((stage, i) => stage.Activation == Activation.None ? null : Ring(stage, i))];
        spread = [.. stages.Select((stage, i) => stage.IsWinograd ? new SpreadRows(outputs[i - 1], stage.Offset, outputs[i].Width) : null)];
        sums = new AlignedFloats(Winograd.Points * Winograd.Stretch * stages.Max(stage => stage.Channels));
        Cells = new CellRows(model, shape, cellGrid);

        RowRing Ring(Stage stage, int i) =>
            new(BandPlan.Extent(stage, cellGrid.Width), BandPlan.Extent(stage, cellGrid.Height), stage.Channels, plan.Depths[i]);
    }

    public CellRows Cells { get; }

    /// <summary>Adds this band's rows of the result, and sets the potential of each of its cell rows.</summary>
    public void Run(float[] image, float[] result, double[] potentials, CancellationToken cancellation)
    {
        Array.ForEach(spread, rows => rows?.Forget());
        foreach (var (index, row) in plan.Order)
        {
            var (stage, output) = (stages[index], outputs[index]);
            if (index == 0)
            {
                cancellation.ThrowIfCancellationRequested();
                Cells.Read(image, row, output.Values(row));
                continue;
            }

            Convolve(index, row);
            if (stage.Activation == Activation.Softplus)
                Softplus(output.Values(row), slopes[index]!.Values(row));
            else if (stage.Penalised)
                Penalise(output, row, image, result, potentials);
            else if (index == stages.Length - 1)
                Cells.AddGradient(image, row, output.Values(row), result);
        }
    }

    // log(1 + eˣ) = max(x, 0) + log(1 + e^−|x|), which cannot overflow. Its slope is 1 − e^−softplus.
    private static void Softplus(Span<float> values, Span<float> slopes)
    {
        TensorPrimitives.CopySign(values, -1, slopes);
        TensorPrimitives.Exp(slopes, slopes);
        TensorPrimitives.LogP1(slopes, slopes);
        TensorPrimitives.Max(values, 0, values);
        TensorPrimitives.Add(values, slopes, values);
        TensorPrimitives.Negate(values, slopes);
        TensorPrimitives.Exp(slopes, slopes);
        TensorPrimitives.Subtract(1, slopes, slopes);
    }

    private void Convolve(int index, int row)
    {
        var (stage, input, output) = (stages[index], outputs[index - 1], outputs[index]);
        float** inputs = stackalloc float*[3];
        for (int tap = 0, from = stage.FirstInputRow(row); tap < stage.Taps; tap++)
            inputs[tap] = spread[index] is { } rows ? rows.Row(from + tap, kernels) : input[from + tap] + stage.Offset * input.Channels;
        RowProduct product = stage.Product(row, output.Width);
        product.Inputs = inputs;
        product.Output = output[row];
        product.Skip = stage.Skips is [int skip, ..] ? outputs[skip][row] : null;
        if (stage.IsWinograd)
        {
            // Only a block's first layer is activated, and it has no skip in either pass.
            kernels.Convolve(product, new RowFinish
            {
                Sums = sums.Start,
                Bias = stage.Bias is null ? null : stage.Bias.Start,
                Slopes = stage.Bias is not null ? slopes[index]![row] : stage.Slopes is int activated ? slopes[activated]![row] : null,
            });
        }
        else
        {
            kernels.Convolve(product);
        }

        output.ClearEnd(row);
        for (int i = 1; i < stage.Skips.Length; i++)
            TensorPrimitives.Add(output.Values(row), outputs[stage.Skips[i]].Values(row), output.Values(row));
    }

    private void Penalise(RowRing output, int row, float[] image, float[] result, double[] potentials)
    {
        if (network.Penalty == Penalty.None)
        {
            Cells.Write(row, output.Values(row), result);
            return;
        }

        if (network.Family == Family.DruNet)
            Cells.SubtractImage(image, row, output.Values(row));
        double potential = Penalties.Apply(network.Penalty, output[row], output.Width * output.Channels);
        if (row < first || row >= last)
            return;
        potentials[row] = potential;
        if (network.Family == Family.DruNet)
            Cells.SubtractResidual(row, output.Values(row), result);
    }
}
