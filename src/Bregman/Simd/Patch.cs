using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Faint.Bregman.Models;
using Faint.Bregman.Networks;

namespace Faint.Bregman.Simd;

/// <summary>
/// Some rows of one strip of an image. It recomputes what it needs of its neighbours, so patches never wait for each other, and
/// every pixel comes out the same however the rows are divided.
/// </summary>
internal sealed unsafe class Patch
{
    private readonly Stage[] stages;
    private readonly RowKernels kernels;
    private readonly Architecture network;
    private readonly BandPlan plan;
    private readonly Interval core;
    private readonly Arena arena;
    private readonly RowRing[] outputs;
    private readonly RowRing?[] slopes;
    private readonly SpreadRows?[] spread;
    private readonly CellRows input, penalised, own, gradient;
    private readonly (int Forward, int Backward) scratch;

    public Patch(ModelHeader model, Stage[] stages, RowKernels kernels, Shape shape, Shape cells, BandPlan plan, Interval core, Arena arena)
    {
        (this.stages, this.kernels, network, this.plan, this.core, this.arena) = (stages, kernels, model.Architecture, plan, core, arena);
        Interval[] columns = Strips.Columns(stages, core, cells.Width);
        arena.Rewind();
        outputs = [.. stages.Select((stage, i) => Ring(i, stage.Activation == Activation.None || plan.KeepsEveryRow ? plan.Depths[i] : 1))];
        slopes = [.. stages.Select((stage, i) => stage.Activation == Activation.None ? null : Ring(i, plan.Depths[i]))];
        spread = [.. stages.Select((stage, i) =>
            stage.IsWinograd ? new SpreadRows(arena, columns[i].Length, outputs[i - 1].Height, stages[i - 1].Channels, stage.Channels) : null)];
        int length = Winograd.ScratchLength(stages.Max(stage => stage.Channels)), shared = arena.Reserve(length);
        scratch = (shared, plan.Lead > 0 ? arena.Reserve(length) : shared);
        (input, gradient, own) = (Cells(columns[0]), Cells(columns[^1]), Cells(core.Shifted(1)));
        penalised = Cells(columns[Array.FindIndex(stages, stage => stage.Penalised)].Shifted(1));

        RowRing Ring(int i, int depth) => new(arena, columns[i], stages[i].Extent(cells.Height), stages[i].Channels, depth);

        CellRows Cells(Interval part) => new(model, shape, cells, part);
    }

    public RowRing Output(int stage) => outputs[stage];

    public RowRing Slopes(int stage) => slopes[stage]!;

    /// <summary>Adds this patch of the result, and sets the potential of each of its rows of cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Evaluation call, double[] potentials, CancellationToken cancellation)
    {
        arena.ClearFor(this);
        foreach (var (index, row) in plan.Order)
            Make(index, row, call, potentials, cancellation);
    }

    /// <summary>The same work, for two threads to share.</summary>
    public Relay Share(Evaluation call, double[] potentials, CancellationToken cancellation)
    {
        arena.ClearFor(this);
        return new Relay(plan, (index, row) => Make(index, row, call, potentials, cancellation), cancellation);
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Make(int index, int row, Evaluation call, double[] potentials, CancellationToken cancellation)
    {
        var (stage, output) = (stages[index], outputs[index]);
        if (index == 0)
        {
            cancellation.ThrowIfCancellationRequested();
            input.Read(call, row, output.Values(row));
            return;
        }

        Convolve(index, row);
        if (stage.Activation == Activation.Softplus)
            Softplus(output.Values(row), slopes[index]!.Values(row));
        else if (stage.Penalised)
            Penalise(call, output, row, potentials);
        else if (index == stages.Length - 1)
            gradient.AddGradient(call, row, output.Values(row));
        if (index + 1 < stages.Length && !plan.KeepsEveryRow)
            Spread(index + 1, row);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Spread(int index, int inputRow)
    {
        var (input, wanted, left) = (outputs[index - 1], outputs[index].Columns, stages[index].FirstInput(outputs[index].Columns.First));
        if (spread[index] is { } rows && (uint)inputRow < input.Height)
            kernels.Spread(input[inputRow, left], rows.Input(inputRow), input.Channels, Winograd.Tiles(wanted.Length));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Convolve(int index, int row)
    {
        var (stage, output, left) = (stages[index], outputs[index], outputs[index].Columns.First);
        RowProduct product = stage.Product(row, output.Columns.Length);
        product.Output = output[row, left];
        product.Skip = stage.Skips is [int skip, ..] ? outputs[skip][row, left] : null;
        if (spread[index] is { } rows)
        {
            int group = plan.Group(index, row);
            if (row == group || row == plan.Firsts[index])
                Multiply(index, group, product with { Output = rows.Outputs });

            // Only a block's first layer is activated, and it has no skip in either pass.
            kernels.Gather(product, new RowFinish
            {
                Sums = rows.Outputs + (row - group) * rows.OutputPitch,
                Bias = stage.Bias is null ? null : stage.Bias.Start,
                Slopes = stage.Bias is not null ? slopes[index]![row, left] : stage.Slopes is int activated ? slopes[activated]![row, left] : null,
            });
        }
        else
        {
            float** inputs = stackalloc float*[3];
            for (int tap = 0, from = stage.FirstInput(row); tap < stage.Taps; tap++)
                inputs[tap] = outputs[index - 1][from + tap, stage.FirstInput(left)];
            kernels.Convolve(product with { Inputs = inputs });
        }

        output.ClearEnd(row);
        for (int i = 1; i < stage.Skips.Length; i++)
            TensorPrimitives.Add(output.Values(row), outputs[stage.Skips[i]].Values(row, output.Columns), output.Values(row));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(int index, int group, in RowProduct product)
    {
        var (rows, first) = (spread[index]!, stages[index].FirstInput(group));
        float** inputs = stackalloc float*[Winograd.Points];
        for (int i = 0; i < Winograd.Points; i++)
        {
            if (plan.KeepsEveryRow && (group == 0 || i >= Winograd.Points - Winograd.TileWidth))
                Spread(index, first + i);
            inputs[i] = rows.Input(first + i);
        }

        float* own = arena.Start + (index < plan.FirstBackward ? scratch.Forward : scratch.Backward);
        kernels.Multiply(product with { Inputs = inputs }, rows.OutputPitch, own);
    }

    private void Penalise(Evaluation call, RowRing output, int row, Span<double> potentials)
    {
        if (network.Penalty == Penalty.None)
        {
            own.Write(call, row, output.Values(row, core));
            return;
        }

        if (network.Family == Family.DruNet)
            penalised.SubtractImage(call, row, output.Values(row));
        Penalties.Apply(network.Penalty, output.Values(row, output.Columns with { Last = core.First }));
        Penalties.Apply(network.Penalty, output.Values(row, output.Columns with { First = core.Last }));
        double potential = Penalties.Apply(network.Penalty, output.Values(row, core));
        if (!plan.Rows.Holds(row))
            return;
        potentials[row] = potential;
        if (network.Family == Family.DruNet)
            own.SubtractResidual(call, row, output.Values(row, core));
    }
}

/// <summary>One call of the network: its image, where its result goes, the noise level, and the factor on the potential.</summary>
internal readonly record struct Evaluation(float[] Image, float[] Result, float Gamma, float Weight);
