using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Faint.Imaging.Cameras;

/// <summary>The noise's variance at one level, in ADU, from that many blocks of pixels.</summary>
internal readonly record struct NoisePoint(double Mean, double Variance, double Blocks)
{
    /// <summary>The power at the very highest frequencies over this variance: 1 for noise alone.</summary>
    public double Tilt { get; init; }
}

/// <summary>
/// A frame's noise against its level. In each 8×8 block the highest cosine frequencies measure the noise, and the middle ones
/// tell whether the scene adds to it. Choosing blocks by the second does not bias the first (Ponomarenko et al., 2007).
/// </summary>
internal sealed class NoiseCurve
{
    private const int Side = 8, MostPlanes = 6, MostBlocks = 60_000, MostLevels = 24;
    private static readonly double[] Cosines = [.. Enumerable.Range(0, Side * Side).Select(i =>
        Math.Sqrt((i < Side ? 1.0 : 2.0) / Side) * Math.Cos(Math.PI * (i / Side) * (i % Side + 0.5) / Side))];

    private readonly List<Block> blocks = [];
    private readonly List<(float Top, int AtTop, int JustBelow)> tops = [];
    private int flatBlocks, ones;

    private NoiseCurve()
    {
    }

    public double Lowest { get; private set; } = double.PositiveInfinity;

    public double Highest { get; private set; } = double.NegativeInfinity;

    /// <summary>Whether every value is a whole number.</summary>
    public bool IsWhole { get; private set; } = true;

    public IReadOnlyList<NoisePoint> Points { get; private set; } = [];

    /// <summary>The power at middle frequencies over that at high ones, in the calmer blocks: 1 for independent pixels.</summary>
    public double Redness { get; private set; }

    /// <summary>Whether the power goes on falling among the highest frequencies, which a busy scene alone does not cause.</summary>
    public bool IsCorrelated { get; private set; }

    /// <summary>Whether even the calmest blocks hold some of the scene, so that the noise is less than was measured.</summary>
    public bool IsTextured =>
        Points.Count > 0 && Points.Average(point => point.Tilt) < 0.97 - 0.7 * Math.Sqrt(Points.Sum(point => 1 / point.Blocks)) / Points.Count;

    /// <summary>Whether the values are whole numbers whose variance is their mean.</summary>
    public bool IsPhotonCounts => IsWhole && Lowest >= 0 && Points.Count > 0 && Math.Sqrt(Points.Sum(point =>
        point.Blocks * Math.Pow(Math.Log(point.Variance / point.Mean), 2)) / Points.Sum(point => point.Blocks))
        < 0.12 + 1 / Math.Sqrt(Points.Average(point => point.Blocks));

    /// <summary>False for a tiny frame, or one whose only noise is rounding.</summary>
    public bool IsMeasurable => IsPhotonCounts || (Points.Count > 0 && flatBlocks < blocks.Count && Redness < 200
        && (!IsWhole || Points.Max(point => point.Variance) > 0.15));

    /// <summary>
    /// The level at which pixels saturate, if any is seen to: the top of a converter's range, or a highest value that far more
    /// pixels share than its noise would allow, or a 1 that several share in a frame that was scaled to it.
    /// </summary>
    public double Ceiling => tops.Exists(plane => plane.Top == Highest && Highest > Lowest && (Highest is 4095 or 16383 or 65535
        || (Highest == 1 && !IsWhole && ones > 1)
        || (plane.AtTop > 8 + plane.JustBelow && IsMeasurable && (Highest > 30 || !IsWhole)))) ? Highest : double.MaxValue;

    /// <summary>Measures a few planes, spread over the frame.</summary>
    public static NoiseCurve Measure(Frame frame)
    {
        var curve = new NoiseCurve();
        int planes = Math.Min(frame.Info.Planes, MostPlanes);
        for (int i = 0; i < planes; i++)
            curve.Add(frame.ReadPlane((int)((i + 0.5) * frame.Info.Planes / planes)), frame.Info.Width, frame.Info.Height, MostBlocks / planes);

        // Only a frame that is missing throughout may be refused as such.
        for (int i = 0; i < frame.Info.Planes && curve.Highest < curve.Lowest; i++)
            curve.Add(frame.ReadPlane(i), frame.Info.Width, frame.Info.Height, MostBlocks);
        if (curve.blocks.Count >= 4)
            curve.Summarise();
        return curve;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(float[] plane, int width, int height, int mostBlocks)
    {
        float top = float.NegativeInfinity;
        int atTop = 0;
        foreach (float value in plane)
        {
            if (!float.IsFinite(value))
                continue;
            (Lowest, IsWhole) = (Math.Min(Lowest, value), IsWhole && float.IsInteger(value));
            (top, atTop) = value > top ? (value, 1) : (top, value == top ? atTop + 1 : atTop);
        }

        // Many pixels at one high value are saturated, and have lost their noise.
        Highest = Math.Max(Highest, top);
        ones += top == 1 ? atTop : 0;
        float saturation = atTop > 8 && (top > 30 || !IsWhole) && top > Lowest && atTop < plane.Length / 2 ? top : float.NaN;
        float near = top - (float)Math.Max(0.003 * (top - Lowest), IsWhole ? 2 : 0);
        tops.Add((top, float.IsNaN(saturation) ? 0 : atTop, float.IsNaN(saturation) ? 0 : plane.Count(value => value >= near && value < top)));
        int step = Math.Max(Side / 2, (int)Math.Sqrt((double)plane.Length / mostBlocks));
        double share = Math.Min(1, (double)step * step / (Side * Side));
        Span<double> pixels = stackalloc double[Side * Side];
        for (int y = 0; y + Side <= height; y += step)
        {
            for (int x = 0; x + Side <= width; x += step)
            {
                bool usable = true;
                for (int i = 0; i < pixels.Length; i++)
                {
                    pixels[i] = plane[(y + i / Side) * width + x + i % Side];
                    usable &= double.IsFinite(pixels[i]) && pixels[i] != saturation;
                }

                // The far wings of a computed profile vary, by less than any camera could tell.
                if (usable && pixels.ContainsAnyExcept(pixels[0]) && Analyse(pixels, share) is var block && block.High > Math.Pow(1e-10 * top, 2))
                    blocks.Add(block);
                else if (usable && pixels[0] != 0)
                    flatBlocks++;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Block Analyse(ReadOnlySpan<double> pixels, double share)
    {
        Span<double> half = stackalloc double[Side * Side], spectrum = stackalloc double[Side * Side];
        Transform(pixels, half);
        Transform(half, spectrum);
        double middle = 0, high = 0, highest = 0;
        for (int i = 0; i < spectrum.Length; i++)
        {
            int frequency = i / Side + i % Side;
            middle += frequency is >= 5 and < 9 ? spectrum[i] * spectrum[i] / 28 : 0;
            high += frequency >= 9 ? spectrum[i] * spectrum[i] / 21 : 0;
            highest += frequency >= 11 ? spectrum[i] * spectrum[i] / 10 : 0;
        }

        return new Block(spectrum[0] / Side, middle, high, highest, share);

        // Along rows, and transposed, so that twice over it is the whole transform.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        static void Transform(ReadOnlySpan<double> from, Span<double> to)
        {
            ReadOnlySpan<Vector<double>> rows = MemoryMarshal.Cast<double, Vector<double>>(from), waves =
                MemoryMarshal.Cast<double, Vector<double>>(Cosines);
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

    private void Summarise()
    {
        // Half of the levels' edges follow the number of blocks and half the brightness, so rare bright parts get their say.
        blocks.Sort((a, b) => a.Mean.CompareTo(b.Mean));
        double low = blocks[0].Mean, span = Math.Max(blocks[^1].Mean - low, double.Epsilon);
        List<List<Block>> levels = [[]];
        double edge = 0;
        foreach (var (rank, block) in blocks.Index())
        {
            double place = ((double)rank / blocks.Count + Math.Sqrt((block.Mean - low) / span)) / 2;
            if (place > edge + 1.0 / MostLevels && levels[^1].Count >= 48 && blocks.Count - rank >= 48)
                (edge, levels) = (place, [.. levels, []]);
            levels[^1].Add(block);
        }

        Block[][] calm = [.. levels.Select(level => level.OrderBy(block => block.Middle).Take((level.Count + 1) / 2).ToArray())];
        Redness = blocks.Select(block => block.Middle / block.High).Order().ElementAt(blocks.Count / 4) / 0.75;
        IsCorrelated = Redness > 1.6 && calm.Average(level => level.Sum(block => block.Highest) / level.Sum(block => block.High)) < 0.8;
        Points = [.. calm.Select(level => Measure(level, IsCorrelated)).Where(point => point.Variance > 0)];
    }

    // Half of the blocks of pure noise have less power at the middle frequencies than at the high ones. Where the scene has texture,
    // fewer do, so ever calmer blocks are taken until they do.
    private static NoisePoint Measure(Block[] calm, bool isCorrelated)
    {
        int count = calm.Length, fewest = Math.Min(Math.Max(calm.Length / 16, 16), count);
        while (!isCorrelated && count > fewest && calm[count - 1].Middle > 1.15 * calm.Take(count).Average(block => block.High))
            count = Math.Max(3 * count / 4, fewest);
        Block[] taken = calm[..count];
        double variance = taken.Average(block => block.High);
        return new NoisePoint(taken.Average(block => block.Mean), variance, taken.Sum(block => block.Share))
        {
            Tilt = taken.Average(block => block.Highest) / variance,
        };
    }

    /// <summary>Share is how much of the block no neighbour overlaps.</summary>
    private readonly record struct Block(double Mean, double Middle, double High, double Highest, double Share);
}
