using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Faint.Imaging.Cameras;

/// <summary>Eight by eight pixels, as their mean and the square of each cosine coefficient.</summary>
/// <param name="Mean">In ADU.</param>
/// <param name="Power">Row by row, from the lowest frequency. White noise gives each its variance.</param>
/// <param name="Share">How much of the block no neighbour overlaps.</param>
internal sealed record CosineBlock(double Mean, double[] Power, double Share)
{
    public const int Side = 8, Length = Side * Side;
    private const int MostLevels = 24, FewestInLevel = 48;
    private static readonly double[] Cosines = [.. Enumerable.Range(0, Length).Select(i => Cosine(i / Side, i % Side))];

    public static double Cosine(int frequency, int pixel) =>
        Math.Sqrt((frequency == 0 ? 1.0 : 2.0) / Side) * Math.Cos(Math.PI * frequency * (pixel + 0.5) / Side);

    /// <summary>The coefficients whose two frequencies add up to a number in this range.</summary>
    public static int[] Band(int from, int to = 2 * Side) => [.. Enumerable.Range(0, Length).Where(i => Order(i) >= from && Order(i) <= to)];

    public static int Order(int coefficient) => coefficient / Side + coefficient % Side;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static CosineBlock Of(ReadOnlySpan<double> pixels, double share)
    {
        Span<double> half = stackalloc double[Length];
        var power = new double[Length];
        Transform(pixels, half);
        Transform(half, power);
        double mean = power[0] / Side;
        for (int i = 0; i < Length; i++)
            power[i] *= power[i];
        return new CosineBlock(mean, power, share);
    }

    /// <summary>Half of the levels' edges follow the number of blocks and half the brightness, so rare bright parts get their say.</summary>
    public static List<List<CosineBlock>> ByLevel(List<CosineBlock> all)
    {
        CosineBlock[] blocks = [.. all];
        Array.Sort(Array.ConvertAll(blocks, block => block.Mean), blocks);
        double low = blocks[0].Mean, span = Math.Max(blocks[^1].Mean - low, double.Epsilon), edge = 0;
        List<List<CosineBlock>> levels = [[]];
        for (int rank = 0; rank < blocks.Length; rank++)
        {
            double place = ((double)rank / blocks.Length + Math.Sqrt((blocks[rank].Mean - low) / span)) / 2;
            if (place > edge + 1.0 / MostLevels && levels[^1].Count >= FewestInLevel && blocks.Length - rank >= FewestInLevel)
            {
                edge = place;
                levels.Add([]);
            }

            levels[^1].Add(blocks[rank]);
        }

        return levels;
    }

    /// <summary>The mean power of some coefficients, each over its share of the noise if those are given.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double In(int[] band, double[]? shares = null)
    {
        double sum = 0;
        foreach (int i in band)
            sum += shares is null ? Power[i] : Power[i] / shares[i];
        return sum / band.Length;
    }

    // Along rows, and transposed, so that twice over it is the whole transform.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Transform(ReadOnlySpan<double> from, Span<double> to)
    {
        ReadOnlySpan<Vector<double>> rows = MemoryMarshal.Cast<double, Vector<double>>(from);
        ReadOnlySpan<Vector<double>> waves = MemoryMarshal.Cast<double, Vector<double>>(Cosines);
        int across = Side / Vector<double>.Count;
        for (int i = 0; i < to.Length; i++)
        {
            Vector<double> sum = default;
            for (int k = 0; k < across; k++)
                sum += waves[i / Side * across + k] * rows[i % Side * across + k];
            to[i] = Vector.Sum(sum);
        }
    }
}
