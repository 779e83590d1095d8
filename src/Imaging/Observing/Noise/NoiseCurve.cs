using System.Runtime.CompilerServices;

namespace Faint.Imaging.Cameras;

/// <summary>The noise's variance at one level, in ADU, from that many blocks of pixels.</summary>
internal readonly record struct NoisePoint(double Mean, double Variance, double Blocks)
{
    /// <summary>The power at the very highest frequencies over this variance: 1 for noise alone.</summary>
    public double Tilt { get; init; }

    /// <summary>
    /// One over the point's own variance: a block has 21 squared terms, and no camera follows a line to better than 2%. A point
    /// that is far from what a line expects, most often one that the scene has raised, counts for less.
    /// </summary>
    public double Weight(double expected) => 1 / (expected * expected * (2 / (21 * Blocks) + 4e-4) + Math.Pow(Variance - expected, 2) / 6);
}

/// <summary>
/// A frame's noise against its level. In each 8×8 block the highest cosine frequencies measure the noise, and the middle ones
/// tell whether the scene adds to it. Choosing blocks by the second does not bias the first (Ponomarenko et al., 2007).
/// </summary>
internal sealed class NoiseCurve
{
    private const int Side = CosineBlock.Side, MostPlanes = 6, MostBlocks = 20_000;

    // Under this share of a correlated noise's power, a frequency holds mostly rounding.
    private const double LeastShare = 0.02;

    // Under correlated noise, the contrast between busy and calm blocks from which the calm ones hold some of the scene too.
    private const double TexturedContrast = 1.5;
    private static readonly Bands White = new(CosineBlock.Band(5, 8), CosineBlock.Band(9), CosineBlock.Band(11), null);
    private readonly List<CosineBlock> blocks = [];
    private int flatBlocks;

    private NoiseCurve()
    {
    }

    public ValueRange Range { get; } = new();

    /// <summary>From the darkest level to the brightest. Where the noise is correlated, a variance is its power at zero frequency.</summary>
    public IReadOnlyList<NoisePoint> Points { get; private set; } = [];

    /// <summary>A level that the darkest part of the frame is not above, however small that part is.</summary>
    public double Darkest { get; private set; }

    /// <summary>Null where the noise is white.</summary>
    public NoiseSpectrum? Spectrum { get; private set; }

    /// <summary>Under correlated noise, the other reading of the frame: a scene as even as noise, over white noise at the finest scale.</summary>
    public NoiseCurve? AsWhite { get; private set; }

    /// <summary>Whether even the calmest blocks hold some of the scene, so that the noise is less than was measured.</summary>
    public bool IsTextured { get; private set; }

    /// <summary>Whether even the calmer blocks have less power at high frequencies than at middle ones, which white noise has not.</summary>
    public bool IsSmooth { get; private set; }

    /// <summary>Whether the values are whole numbers whose variance is their mean.</summary>
    public bool IsPhotonCounts { get; private set; }

    /// <summary>False for a tiny frame, or one whose only noise is rounding.</summary>
    public bool IsMeasurable { get; private set; }

    /// <summary>Whether the typical level is within the noise of the lowest value, as where most pixels have no photon.</summary>
    public bool IsSparse => Median(point => point.Mean) - Range.Lowest is > 0 and var light && light * light < Median(point => point.Variance);

    /// <summary>Whether the frame has room for enough blocks to show its noise, if it has any.</summary>
    public bool IsLarge { get; private init; }

    /// <summary>The level at which pixels saturate, if any is seen to.</summary>
    public double Ceiling => Range.Ceiling(IsMeasurable);

    /// <summary>Measures a few planes, spread over the frame. Each is also shown to whoever else needs a look at it.</summary>
    public static NoiseCurve Measure(Frame frame, Action<float[], double>? withNoise = null)
    {
        FrameInfo info = frame.Info;
        var curve = new NoiseCurve { IsLarge = Math.Min(info.Width, info.Height) >= 4 * Side };
        int planes = Math.Min(info.Planes, MostPlanes);
        for (int i = 0; i < planes; i++)
        {
            // A plane of one value may be blank.
            float[] plane = frame.ReadPlane((int)((i + 0.5) * info.Planes / planes));
            if (plane.AsSpan().ContainsAnyExcept(plane[0]))
                curve.Add(plane, info, MostBlocks / planes, withNoise);
        }

        // Only a frame that is missing throughout may be refused as such.
        for (int i = 0; i < info.Planes && curve.Range.IsEmpty; i++)
            curve.Add(frame.ReadPlane(i), info, MostBlocks, withNoise);
        if (curve.blocks.Count >= 4)
            curve.Summarise();
        curve.blocks.Clear();
        curve.blocks.TrimExcess();
        return curve;
    }

    /// <summary>The median, over the blocks, of a function of their level.</summary>
    public double Median(Func<NoisePoint, double> value)
    {
        double half = Points.Sum(point => point.Blocks) / 2;
        return value(Points.OrderBy(value).First(point => (half -= point.Blocks) <= 0));
    }

    private void Add(float[] plane, FrameInfo info, int mostBlocks, Action<float[], double>? withNoise)
    {
        var (top, clipped) = Range.Add(plane);
        int before = blocks.Count;
        Cut(plane, info.Width, info.Height, mostBlocks, top, clipped);
        if (withNoise is null || blocks.Count == before)
            return;
        double[] sample = [.. Enumerable.Range(0, 99).Select(i => blocks[before + (blocks.Count - before) * i / 99].In(White.Middle)).Order()];
        withNoise(plane, Math.Sqrt(sample[sample.Length / 2]));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Cut(float[] plane, int width, int height, int mostBlocks, float top, float clipped)
    {
        int step = Math.Max(Side / 2, (int)Math.Sqrt((double)plane.Length / mostBlocks));
        double share = Math.Min(1, (double)step * step / CosineBlock.Length);

        // The far wings of a computed profile vary, by less than any camera could tell.
        double faintest = Math.Pow(1e-10 * top, 2);
        Span<double> pixels = stackalloc double[CosineBlock.Length];
        for (int y = 0; y + Side <= height; y += step)
        {
            for (int x = 0; x + Side <= width; x += step)
            {
                bool usable = true;
                for (int i = 0; i < pixels.Length; i++)
                {
                    pixels[i] = plane[(y + i / Side) * width + x + i % Side];
                    usable &= double.IsFinite(pixels[i]) && pixels[i] != clipped;
                }

                if (usable && pixels.ContainsAnyExcept(pixels[0]) && CosineBlock.Of(pixels, share) is var block && block.In(White.High) > faintest)
                    blocks.Add(block);
                else if (usable && pixels[0] != 0)
                    flatBlocks++;
            }
        }
    }

    private void Summarise()
    {
        List<List<CosineBlock>> levels = CosineBlock.ByLevel(blocks);
        Points = Measure(levels, White);
        Darkest = Points.Count > 0 ? Math.Min(Points[0].Mean, levels[0][0].Mean + Math.Sqrt(Points[0].Variance)) : Range.Lowest;
        IsPhotonCounts = Range.IsWhole && Range.Lowest >= 0 && Points.Count > 0 && MisfitAsPhotons() < 0.12;

        // The power at middle frequencies over that at high ones, in the calmer blocks, is 1 for independent pixels.
        double[] ratios = [.. blocks.Select(block => block.In(White.Middle) / block.In(White.High))];
        Array.Sort(ratios);
        double redness = ratios[ratios.Length / 4] / 0.75;
        IsSmooth = redness > 1.6;
        IsMeasurable = IsPhotonCounts || (Points.Count > 0 && flatBlocks < blocks.Count && redness < 200
            && (!Range.IsWhole || Points.Max(point => point.Variance) > 0.15));

        IsTextured = Points.Count > 0
            && Points.Average(point => point.Tilt) < 0.97 - 0.7 * Math.Sqrt(Points.Sum(point => 1 / point.Blocks)) / Points.Count;
        if (IsMeasurable && BlockSpectra.Of(levels) is var spectra && SpectrumFit.Of(spectra) is NoiseSpectrum spectrum)
        {
            AsWhite = (NoiseCurve)MemberwiseClone();
            Spectrum = spectrum;
            Points = Measure(levels, Bands.Under(spectrum));
            IsPhotonCounts = false;
            IsTextured = spectra.Contrast > TexturedContrast;
        }
    }

    // The typical logarithm of variance over mean, less what chance allows.
    private double MisfitAsPhotons() =>
        Math.Sqrt(Points.Sum(point => point.Blocks * Math.Pow(Math.Log(point.Variance / point.Mean), 2)) / Points.Sum(point => point.Blocks))
        - 1 / Math.Sqrt(Points.Average(point => point.Blocks));

    private static NoisePoint[] Measure(List<List<CosineBlock>> levels, Bands bands) =>
        [.. levels.Select(level => Measure([.. level], bands)).Where(point => point.Variance > 0)];

    // Half of the blocks of pure noise have less power at the middle frequencies than at the high ones. Where the scene has texture,
    // fewer do, so ever calmer blocks are taken until they do.
    private static NoisePoint Measure(CosineBlock[] level, Bands bands)
    {
        double[] middle = Array.ConvertAll(level, block => block.In(bands.Middle, bands.Shares));
        Array.Sort(middle, level);
        int count = (level.Length + 1) / 2, fewest = Math.Min(Math.Max(count / 16, 16), count);
        double[] high = Array.ConvertAll(level[..count], block => block.In(bands.High, bands.Shares));
        while (count > fewest && middle[count - 1] > 1.15 * high[..count].Average())
            count = Math.Max(3 * count / 4, fewest);
        CosineBlock[] taken = level[..count];
        double variance = high[..count].Average();
        return new NoisePoint(taken.Average(block => block.Mean), variance, taken.Sum(block => block.Share))
        {
            Tilt = taken.Average(block => block.In(bands.Highest, bands.Shares)) / variance,
        };
    }

    /// <summary>The coefficients that choose the blocks, those that measure them, the top of those, and each one's share of the noise.</summary>
    private sealed record Bands(int[] Middle, int[] High, int[] Highest, double[]? Shares)
    {
        private const int Fewest = 16;

        public static Bands Under(NoiseSpectrum spectrum)
        {
            double[] shares = spectrum.InBlocks();
            int[] all = CosineBlock.Band(2);
            double least = Math.Min(LeastShare, all.Select(i => shares[i]).OrderDescending().ElementAt(Fewest));
            int[] rising = [.. all.Where(i => shares[i] >= least).OrderBy(CosineBlock.Order)];
            return new Bands(rising[..(rising.Length / 2)], rising[(rising.Length / 2)..], rising[(3 * rising.Length / 4)..], shares);
        }
    }
}
