using System.Numerics.Tensors;
using Faint.Bregman.Models;

namespace Faint.Bregman.Simd;

/// <summary>
/// One thread's share of an image: the cell rows [first, last). It recomputes what it needs of its neighbours' rows, so
/// bands never wait for each other and every pixel comes out the same however the image is divided.
/// </summary>
internal sealed unsafe class Band
{
    private readonly Stage[] stages;
    private readonly RowKernels kernels;
    private readonly Networks.Penalty penalty;
    private readonly int first, last;
    private readonly BandPlan plan;
    private readonly RowRing[] outputs;
    private readonly RowRing?[] slopes;
    private readonly CellRows cells;

    public Band(ModelHeader model, Stage[] stages, RowKernels kernels, Shape shape, Shape cellGrid, int first, int last)
    {
        (this.stages, this.kernels, penalty, this.first, this.last) = (stages, kernels, model.Architecture.Penalty, first, last);

        // The final stage's rows are shifted by its border, which goes to the outermost bands.
        plan = new BandPlan(stages, cellGrid.Height, first == 0 ? 0 : first + 1, last == cellGrid.Height ? last + 2 : last + 1);
        outputs = [.. stages.Select(Ring)];
        slopes = [.. stages.Select((stage, i) => stage.Bias is null ? null : Ring(stage, i))];
        cells = new CellRows(model, shape, cellGrid.Width + 2);

        RowRing Ring(Stage stage, int i) =>
            new(BandPlan.Extent(stage, cellGrid.Width), BandPlan.Extent(stage, cellGrid.Height), stage.Channels, plan.Depths[i]);
    }

    /// <summary>Adds this band's rows of the gradient, and sets the potential of each of its cell rows.</summary>
    public void Run(float[] image, float[] gradient, double[] potentials, CancellationToken cancellation)
    {
        float** inputs = stackalloc float*[3];
        foreach (var (index, row) in plan.Order)
        {
            var (stage, output) = (stages[index], outputs[index]);
            if (index == 0)
            {
                cancellation.ThrowIfCancellationRequested();
                cells.Read(image, row, output.Values(row));
                continue;
            }

            RowRing input = outputs[index - 1];
            for (int tap = 0; tap < stage.Taps; tap++)
                inputs[tap] = input[stage.FirstInputRow(row) + tap] + stage.Offset * input.Channels;
            RowProduct product = stage.Product(row, output.Width);
            product.Inputs = inputs;
            product.Output = output[row];
            product.Skip = stage.Skip is int skip ? outputs[skip][row] : null;
            kernels.Convolve(product);
            output.ClearEnd(row);

            if (stage.Bias is not null)
            {
                kernels.Activate(output[row], slopes[index]![row], stage.Bias.Start, stage.Channels, output.Width);
            }
            else if (stage.Slopes is int activated)
            {
                TensorPrimitives.Multiply(output.Values(row), slopes[activated]!.Values(row), output.Values(row));
            }
            else if (stage.Penalised)
            {
                double potential = kernels.Penalise(penalty, output[row], output.Width * output.Channels);
                if (row >= first && row < last)
                    potentials[row] = potential;
            }
            else if (index == stages.Length - 1)
            {
                cells.AddGradient(image, row, output.Values(row), gradient);
            }
        }
    }
}
