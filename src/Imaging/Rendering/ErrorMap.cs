using System.Runtime.CompilerServices;
using Faint.Bregman.Numerics;
using Faint.Bregman.Operators;
using Faint.Imaging.Cameras;
using Faint.Imaging.Numerics;

namespace Faint.Imaging.Rendering;

/// <summary>
/// --error: each pixel's standard deviation from the noise. The frame is restored again with half of its noise drawn anew. The two
/// inputs then differ by as much as the noise, and so do the two results by as much as the result's own.
/// </summary>
internal sealed class ErrorMap
{
    public const string Description =
        "Also writes an error map: each pixel's standard deviation from the noise. It leaves out what the prior smooths away, "
        + "and the run takes up to four times as long.";

    /// <summary>How often the frame is restored again.</summary>
    public const int Repeats = 3;

    /// <summary>What that holds for each value.</summary>
    public const int BytesPerValue = 36;

    // So few repeats say little of one pixel, so their squares are averaged over a Gaussian of this many pixels, or a share of the PSF's width.
    private const double LeastSigma = 2, PsfShare = 0.5;

    // From here on photons are drawn from the normal law.
    private const float ManyPhotons = 50;
    private readonly Exposure exposure;

    public ErrorMap(Exposure exposure, FilterContext context)
    {
        this.exposure = exposure;
        Store = new SideFrame(exposure.Frame.Info);
        Frame frame = exposure.Finish(Store.Frame);
        context.Attach("error", frame.With(frame.Info with { Noise = null, IntegerBits = null, Source = null }));
    }

    public SideFrame Store { get; }

    /// <summary>Counts whose noise has the same law as that of these, and a correlation of a half with it.</summary>
    /// <param name="seen">The planes that they come from.</param>
    /// <param name="tile">Their place.</param>
    /// <param name="counts">As observed.</param>
    /// <param name="means">As restored.</param>
    /// <param name="weights">Each count's variance is its mean over this. One with no weight is kept.</param>
    /// <param name="repeat">Chooses the random numbers.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float[] Redraw(Observation seen, Tile tile, float[] counts, float[] means, float[] weights, int repeat)
    {
        Random random = Draws.Stream(repeat + Repeats * seen.Group.Number, (tile.Z.Start * seen.Shape.Height + tile.Y.Start) * 65521 + tile.X.Start);
        float[]? noise = seen.Spectrum is { } spectrum ? Correlated(spectrum, tile.Shape, random) : null;
        float[] drawn = [.. counts];
        for (int i = 0; i < drawn.Length; i++)
        {
            float mean = Math.Max(means[i], 0), weight = weights[i];
            if (!(weight > 0) || float.IsNaN(mean))
                continue;

            // Replacing half of the pixels keeps the law of any white noise exactly, even at a fraction of a photon.
            if (noise is not null)
                drawn[i] = (counts[i] + mean) / 2 + MathF.Sqrt(0.75f * mean / weight) * noise[i];
            else if (random.Chance(0.5))
                drawn[i] = (float)Photons(random, mean * weight) / weight;
        }

        return drawn;
    }

    /// <summary>Adds one repeat's part to the squares.</summary>
    public static void Add(float[] squares, float[] result, float[] repeated)
    {
        for (int i = 0; i < squares.Length; i++)
            squares[i] += (repeated[i] - result[i]) * (repeated[i] - result[i]) / Repeats;
    }

    /// <summary>The variance of a result in counts, from its squares. It is NaN where the result is.</summary>
    public static float[] Variance(Shape shape, float[] result, float[] squares, double psfWidth)
    {
        float[] present = Array.ConvertAll(result, count => float.IsNaN(count) ? 0f : 1);
        for (int i = 0; i < squares.Length; i++)
            squares[i] = present[i] > 0 ? squares[i] / Level(result[i]) : 0;
        float[] variance = GaussianFilter.Mean(shape, squares, present, GaussianFilter.Taps(Math.Max(PsfShare * psfWidth, LeastSigma)));
        for (int i = 0; i < variance.Length; i++)
            variance[i] *= Level(result[i]);
        return variance;

        // Over its own level the variance is far more even.
        static float Level(float count) => Math.Max(count, 0) + 1;
    }

    /// <summary>Keeps a tile's standard deviations, in the input's units.</summary>
    public void Paste(Observation seen, Tile tile, float[] variance)
    {
        int length = tile.X.Length * tile.Y.Length;
        for (int place = 0; place < tile.Z.Length; place++)
        {
            float gain = (float)exposure.CameraOf(seen.Group.Planes[Kernel.Modulo(tile.Z.Start + place, seen.Shape.Channels)]).Gain;
            foreach (ref float value in variance.AsSpan(place * length, length))
                value = MathF.Sqrt(value) / gain;
        }

        Store.Paste(seen, tile, variance);
    }

    private static double Photons(Random random, float mean) =>
        mean < ManyPhotons ? random.Photons(mean) : mean + Math.Sqrt(mean) * random.Gaussian();

    private static float[] Correlated(NoiseSpectrum spectrum, Shape shape, Random random)
    {
        var noise = new float[shape.Length];
        foreach (ref float value in noise.AsSpan())
            value = (float)random.Gaussian();
        new SpectralFilter(shape, (x, y) => Math.Sqrt(spectrum.At(x, y)), Workers.One).ApplyMirrored(noise);
        return noise;
    }
}
