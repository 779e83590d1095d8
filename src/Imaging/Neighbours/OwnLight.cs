using System.Numerics.Tensors;
using Faint.Bregman.Numerics;

namespace Faint.Imaging.Neighbours;

/// <summary>Keeps a plane's neighbours from changing its light: at all in the sum, and in any wide area by more than that area's noise.</summary>
internal static class OwnLight
{
    // Half of a change that is so many standard deviations is taken back.
    private const float Sigmas = 3;

    /// <summary>Changes the pooled values. The guide has the plane's own light.</summary>
    public static void Restore(Shape shape, float[] guide, float[] pooled)
    {
        var lacking = new float[guide.Length];
        TensorPrimitives.Subtract(guide, pooled, lacking);
        float[] local = LocalMean.Of(shape, lacking), level = LocalMean.Of(shape, guide);
        TensorPrimitives.Max(level, 0, level);
        for (int i = 0; i < local.Length; i++)
        {
            float score = local[i] * local[i] * LocalMean.Area / (Sigmas * Sigmas * (level[i] + 1e-3f));
            local[i] *= score * score / (score * score + 1);
        }

        // What is left is shared out as the light is, so that the dark stays dark.
        double left = (Observation.Flux(lacking) - Observation.Flux(local)) / Math.Max(Observation.Flux(level), 1e-6);
        TensorPrimitives.MultiplyAdd(level, (float)left, local, local);
        TensorPrimitives.Add(pooled, local, pooled);
    }
}
