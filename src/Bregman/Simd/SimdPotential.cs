using System.Numerics;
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
    private (int Strip, Patch Patch)[][] shares = [];
    private double[][] potentials = [];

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
        workers.EachChunk(result.Length, (start, count) => Array.Clear(result, start, count));
        var call = new Evaluation(image, result, (float)Gamma, Weight);
        workers.Split(shares.Length, (thread, _, _) =>
        {
            foreach (var (strip, patch) in shares[thread])
                patch.Run(call, potentials[strip], workers.Cancellation);
        });
        return Weight * potentials.Sum(strip => strip.Sum());
    }

    private void Plan(Shape shape)
    {
        int perAlignment = model.Architecture.Alignment() / model.Architecture.Cell;
        Shape cells = model.Architecture.Cells(shape);
        int strips = Strips.Count(stages, cells.Width);

        // The fewest bands that give each thread as many patches.
        int bands = Math.Clamp(
            cells.Height / Math.Max(FewestCellRows, 2 * perAlignment), 1,
                workers.Count / (int)BigInteger.GreatestCommonDivisor(workers.Count, strips));
        BandPlan[] plans = [.. Enumerable.Range(0, bands)
            .Select(band => new BandPlan(stages, cells.Height, Interval.Part(cells.Height, band, bands)))];
        int threads = Math.Min(workers.Count, strips * bands);
        shares = [.. Enumerable.Range(0, threads).Select(thread =>
        {
            var (arena, own) = (new Arena(), Interval.Part(strips * bands, thread, threads));
            return Enumerable.Range(own.First, own.Length).Select(i => (i % strips, new Patch(
                model, stages, kernels, shape, cells, plans[i / strips], Interval.Part(cells.Width, i % strips, strips), arena))).ToArray();
        })];
        (potentials, planned) = ([.. Enumerable.Range(0, strips).Select(_ => new double[cells.Height])], shape);
    }
}
