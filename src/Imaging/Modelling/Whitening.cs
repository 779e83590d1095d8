using System.Numerics.Tensors;
using Faint.Bregman.Numerics;
using Faint.Imaging.Cameras;
using Faint.Imaging.Numerics;

namespace Faint.Imaging.Modelling;

/// <summary>How correlated noise enters a deconvolution, and a denoiser that knows only white noise.</summary>
internal static class Whitening
{
    /// <summary>
    /// The least power that a fit takes the noise to have. A PSF passes little where there is less, and its own errors would be
    /// amplified there.
    /// </summary>
    public const double FitFloor = 0.25;

    /// <summary>What whitening holds for each value of a tile.</summary>
    public const int BytesPerValue = 28;

    // The least power for a denoiser, which must see noise at every frequency or it takes the rest for the scene.
    private const double DenoiserFloor = 0.007;

    // No noise takes a count further down than this many standard deviations.
    private const float DeepestNoise = 5;

    // The standard deviation, in pixels, of the neighbourhood that gives a pixel's variance.
    private const double Neighbourhood = 1.5;

    public static WhiteningTerm Term(NoiseSpectrum spectrum, Shape shape, PoissonTerm data, Workers workers)
    {
        float[] taps = GaussianFilter.Taps(Neighbourhood), present = Array.ConvertAll(data.Weights, weight => weight > 0 ? 1f : 0);
        float[] cover = GaussianFilter.Apply(shape, present, taps), scales = GaussianFilter.Mean(shape, data.Counts, present, cover, taps);
        for (int i = 0; i < scales.Length; i++)
        {
            // The residual fades towards edges and gaps, where a sharp end would pass for a fine detail that the model misses.
            float fade = Math.Clamp(2 * cover[i] - 1, 0, 1);
            scales[i] = fade * fade * MathF.Sqrt(data.Weights[i] / Math.Max(scales[i], Math.Max(data.Background[i], 1)));
        }

        return new WhiteningTerm(shape, data, scales, (x, y) => spectrum.At(x, y, FitFloor), workers);
    }

    /// <summary>Divides the counts by the noise's amplitude at each frequency, denoises them, and multiplies back.</summary>
    public static float[] Denoise(NoiseSpectrum spectrum, Shape shape, float[] counts, Func<Shape, float[], float[]> denoise, Workers workers)
    {
        var filter = new SpectralFilter(shape, (x, y) => 1 / Math.Sqrt(spectrum.At(x, y, DenoiserFloor)), workers);
        float[] ringing = Array.ConvertAll(counts, count => Math.Min(count - DeepestNoise * MathF.Sqrt(Math.Max(count, 0) + 1), 0));
        filter.ApplyMirrored(counts);

        // A bright star or a hard edge rings further below zero than noise does, once it is whitened. No denoiser would keep that.
        TensorPrimitives.Subtract(counts, ringing, ringing);
        TensorPrimitives.Min(ringing, 0, ringing);
        TensorPrimitives.Subtract(counts, ringing, counts);
        float[] means = denoise(shape, counts);
        TensorPrimitives.Add(means, ringing, means);
        filter.InvertMirrored(means);
        return means;
    }

    /// <summary>Scales each pixel's departure from its surroundings so that its noise is the camera's, denoises, and scales back.</summary>
    public static float[] Denoise(float[] weights, Shape shape, float[] counts, Func<Shape, float[], float[]> denoise)
    {
        float[] present = Array.ConvertAll(weights, weight => weight > 0 ? 1f : 0), level = LocalMean.Of(shape, counts);
        float[] scales = Array.ConvertAll(
            GaussianFilter.Mean(shape, weights, present, GaussianFilter.Taps(Neighbourhood / 2)), weight => weight > 1e-6f ? MathF.Sqrt(weight) : 1);
        TensorPrimitives.Subtract(counts, level, counts);
        TensorPrimitives.MultiplyAdd(counts, scales, level, counts);
        float[] means = denoise(shape, counts);
        for (int i = 0; i < means.Length; i++)
            means[i] = level[i] + (means[i] - level[i]) / scales[i];
        return means;
    }
}
