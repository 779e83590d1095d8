using Faint.Bregman.Models;

namespace Faint.Bregman.Simd;

/// <summary>A model on the processor's vector units.</summary>
public sealed class SimdPotential : Network
{
    // A narrower band would spend most of its time on its neighbours' rows.
    private const int FewestCellRows = 32;
    private readonly ModelHeader model;
    private readonly Workers workers;
    private readonly RowKernels kernels;
    private readonly Stage[] stages;
    private Shape planned;
    private Band[] bands = [];
    private double[] potentials = [];

    /// <summary>Packs the model's weights for the widest vectors that the processor has.</summary>
    public SimdPotential(Model model, Workers workers)
        : this(model, workers, RowKernels.BestBits)
    {
    }

    internal SimdPotential(Model model, Workers workers, int vectorBits)
        : base(model)
    {
        (this.model, this.workers, kernels) = (model.Header, workers, RowKernels.For(vectorBits));
        stages = Stage.Build(model, kernels.Lanes);
    }

    private protected override double Run(Shape shape, float[] image, float[] result)
    {
        if (shape != planned)
            Plan(shape);
        foreach (Band band in bands)
            (band.Cells.Gamma, band.Cells.Weight) = ((float)Gamma, Weight);
        Array.Clear(result);
        workers.Split(bands.Length, (band, _, _) => bands[band].Run(image, result, potentials, workers.Cancellation));
        return Weight * potentials.Sum();
    }

    private void Plan(Shape shape)
    {
        int alignment = model.Architecture.Alignment(), perAlignment = alignment / model.Architecture.Cell;
        var cells = new Shape(Cells(shape.Width), Cells(shape.Height));
        int count = Math.Clamp(cells.Height / Math.Max(FewestCellRows, 2 * perAlignment), 1, workers.Count);
        bands = [.. Enumerable.Range(0, count).Select(i =>
            new Band(model, stages, kernels, shape, cells, cells.Height * i / count, cells.Height * (i + 1) / count))];
        (potentials, planned) = (new double[cells.Height], shape);

        int Cells(int pixels) => (pixels + alignment - 1) / alignment * perAlignment;
    }
}
