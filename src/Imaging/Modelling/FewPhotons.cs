using System.Numerics.Tensors;
using Faint.Bregman.Numerics;
using Faint.Bregman.Operators;

namespace Faint.Imaging.Modelling;

/// <summary>
/// Where a PSF's area holds only a few photons, the prior is too weak to keep each of them from becoming a dot. The data there get
/// less weight, which is a stronger prior in those parts alone.
/// </summary>
internal static class FewPhotons
{
    // The best strength on simulations is close to Base + Half / N, for N photons in the PSF's area. It reaches 1 at N = 12.5.
    private const float Base = 0.8f, Half = 2.5f, MostStrength = 8;

    /// <summary>The same term where there are photons enough. Each count is worth so many.</summary>
    public static PoissonTerm Temper(PoissonTerm data, Shape shape, Kernel psf, float worth = 1)
    {
        float area = worth * psf.NoiseEquivalentArea;
        if (Strength(area * TensorPrimitives.Min(data.Background)) == 1)
            return data;
        var weights = new float[shape.Length];
        TensorPrimitives.Multiply(data.Weights, data.Counts, weights);
        float[] photons = LocalMean.Of(shape, weights), cover = LocalMean.Of(shape, data.Weights);
        for (int i = 0; i < weights.Length; i++)
            weights[i] = data.Weights[i] > 0 ? data.Weights[i] / Strength(area * photons[i] / cover[i]) : 0;
        return weights.AsSpan().SequenceEqual(data.Weights) ? data : new PoissonTerm(data.Counts, data.Background, weights);
    }

    private static float Strength(float photons) => photons > 0 ? Math.Clamp(Base + Half / photons, 1, MostStrength) : MostStrength;
}
