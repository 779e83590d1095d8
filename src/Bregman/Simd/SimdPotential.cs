using System.Numerics;
using Faint.Bregman.Models;
using Faint.Bregman.Networks;

namespace Faint.Bregman.Simd;

/// <summary>A model on the processor's vector units.</summary>
public sealed class SimdPotential : Network
{
    // A narrower band would spend most of its time on its neighbours' rows.
    private const int FewestCellRows = 32;

    // The filters' estimates of memory count the scratch of two threads, and leave at least this share of the limit unused.
    private const int CountedThreads = 2;
    private const double SpareShare = 1 / 15.0;
    private readonly ModelHeader model;
    private readonly Workers workers;
    private readonly RowKernels kernels;
    private readonly Stage[] stages;
    private Shape planned;
    private bool relayed;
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

    /// <summary>The limit on the process's memory. Each thread has scratch memory of its own, so a low limit allows fewer threads.</summary>
    internal long Memory { get; init; } = long.MaxValue;

    /// <summary>The most threads that work on the shape that was last evaluated.</summary>
    internal int Threads { get; private set; }

    private protected override double Run(Shape shape, float[] image, float[] result)
    {
        if (shape != planned)
            Plan(shape);
        workers.EachChunk(result.Length, (start, count) => Array.Clear(result, start, count));
        var call = new Evaluation(image, result, (float)Gamma, Weight);
        if (relayed)
        {
            Relay[] relays = Array.ConvertAll(shares, own => own[0].Patch.Share(call, potentials[own[0].Strip], workers.Cancellation));

            // A follower waits for its leader, so the leaders' parts go to the first threads that come.
            int arrived = -1;
            workers.Split(2 * relays.Length, (_, _, _) =>
            {
                int turn = Interlocked.Increment(ref arrived);
                (turn < relays.Length ? (Action)relays[turn].Lead : relays[turn - relays.Length].Follow)();
            });
        }
        else
        {
            workers.Split(shares.Length, (thread, _, _) =>
            {
                foreach (var (strip, patch) in shares[thread])
                    patch.Run(call, potentials[strip], workers.Cancellation);
            });
        }

        return Weight * potentials.Sum(strip => strip.Sum());
    }

    private void Plan(Shape shape)
    {
        int count = workers.Count;
        while (Divide(shape, count) * (count - CountedThreads) > SpareShare * Memory * count)
            count = count * 7 / 8;
        (planned, Threads) = (shape, count);
    }

    // Returns the bytes of all the threads' scratch, which is allocated only when it is first used.
    private double Divide(Shape shape, int count)
    {
        int perAlignment = model.Architecture.Alignment() / model.Architecture.Cell;
        Shape cells = model.Architecture.Cells(shape);
        int strips = Strips.Count(stages, cells.Width);

        // The fewest bands that give each thread, or each pair of a relay, as many patches. A DRUNet's passes both write the result.
        relayed = count % (2 * strips) == 0 && cells.Height >= FewestCellRows
            && Model.HasPotential && model.Architecture.Family != Family.DruNet;
        int teams = relayed ? count / 2 : count;
        int bands = Math.Clamp(
            cells.Height / Math.Max(FewestCellRows, 2 * perAlignment), 1, teams / (int)BigInteger.GreatestCommonDivisor(teams, strips));
        BandPlan[] plans = [.. Enumerable.Range(0, bands)
            .Select(band => new BandPlan(stages, cells.Height, Interval.Part(cells.Height, band, bands)))
            .Select(plan => relayed ? plan.WithLead() : plan)];
        int threads = Math.Min(count, strips * bands);
        Arena[] arenas = [.. Enumerable.Range(0, threads).Select(_ => new Arena())];
        shares = [.. Enumerable.Range(0, threads).Select(thread =>
        {
            var (arena, own) = (arenas[thread], Interval.Part(strips * bands, thread, threads));
            return Enumerable.Range(own.First, own.Length).Select(i => (i % strips, new Patch(
                model, stages, kernels, shape, cells, plans[i / strips], Interval.Part(cells.Width, i % strips, strips), arena))).ToArray();
        })];
        potentials = [.. Enumerable.Range(0, strips).Select(_ => new double[cells.Height])];
        return arenas.Sum(arena => arena.Bytes);
    }
}
