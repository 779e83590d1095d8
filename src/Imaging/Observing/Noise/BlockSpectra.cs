using System.Numerics.Tensors;

namespace Faint.Imaging.Cameras;

/// <summary>
/// The mean power of each cosine in a frame's calm blocks and in its busy ones, in units of the calm ones' mean. Blocks are told
/// apart by their lowest cosines, which are then not used. Noise has the same power in both kinds, and a scene has more in the busy.
/// </summary>
/// <param name="Calm">For each coefficient.</param>
/// <param name="Busy">Likewise.</param>
/// <param name="Blocks">How many calm blocks there would be if none overlapped.</param>
internal sealed record BlockSpectra(double[] Calm, double[] Busy, double Blocks)
{
    /// <summary>The coefficients that say something of the noise.</summary>
    public static readonly int[] Used = CosineBlock.Band(3);

    private const double CalmShare = 0.3, BusyShare = 0.4;

    // A block with so many times the usual power holds a cosmic ray, or a star.
    private const double Outlying = 3;
    private static readonly int[] Lowest = CosineBlock.Band(1, 2), Low = CosineBlock.Band(3, 6);

    /// <summary>How much more power the busiest blocks have than the calm ones, at the lowest frequencies that are used: 1 for noise alone.</summary>
    public double Contrast { get; private init; }

    /// <summary>From the half of the frame in which the scene adds least to the low frequencies.</summary>
    public static BlockSpectra Of(List<List<CosineBlock>> levels)
    {
        BlockSpectra[] ranked = [.. levels.Select(OfLevel).OrderBy(level => Low.Sum(i => level.Busy[i]))];
        double wanted = ranked.Sum(level => level.Blocks) / 2, blocks = 0;
        double[] calm = new double[CosineBlock.Length], busy = new double[CosineBlock.Length];
        foreach (BlockSpectra level in ranked.TakeWhile(_ => blocks < wanted))
        {
            TensorPrimitives.MultiplyAdd(level.Calm, level.Blocks, calm, calm);
            TensorPrimitives.MultiplyAdd(level.Busy, level.Blocks, busy, busy);
            blocks += level.Blocks;
        }

        double logContrast = ranked.Sum(level => level.Blocks * Math.Log(level.Contrast)) / (2 * wanted);
        return Normalised(calm, busy, blocks) with { Contrast = Math.Exp(logContrast) };
    }

    private static BlockSpectra OfLevel(List<CosineBlock> level)
    {
        CosineBlock[] blocks = [.. level];
        Array.Sort(Array.ConvertAll(blocks, block => block.In(Lowest)), blocks);
        int calmEnd = (int)Math.Ceiling(CalmShare * blocks.Length), busyEnd = (int)Math.Ceiling((CalmShare + BusyShare) * blocks.Length);
        var (calm, count) = MeanPower(blocks[..calmEnd]);
        return Normalised(calm, busyEnd > calmEnd ? MeanPower(blocks[calmEnd..busyEnd]).Power : calm, count) with
        {
            Contrast = MedianPower(blocks[^calmEnd..]) / MedianPower(blocks[..calmEnd]),
        };

        static double MedianPower(CosineBlock[] some) => Math.Max(some.Select(block => block.In(Low)).Order().ElementAt(some.Length / 2), 1e-300);
    }

    private static (double[] Power, double Blocks) MeanPower(CosineBlock[] blocks)
    {
        double[] totals = Array.ConvertAll(blocks, block => block.In(Used)), power = new double[CosineBlock.Length];
        Array.Sort(totals, blocks);
        int count = blocks.Length;
        while (totals[count - 1] > Outlying * totals[totals.Length / 2])
            count--;
        for (int i = 0; i < count; i++)
            TensorPrimitives.MultiplyAdd(blocks[i].Power, 1.0 / count, power, power);
        return (power, count * blocks[0].Share);
    }

    private static BlockSpectra Normalised(double[] calm, double[] busy, double blocks)
    {
        double unit = Used.Average(i => calm[i]);
        return new BlockSpectra(Array.ConvertAll(calm, power => power / unit), Array.ConvertAll(busy, power => power / unit), blocks);
    }
}
