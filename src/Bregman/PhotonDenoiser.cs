using Faint.Bregman.Geometries;

namespace Faint.Bregman;

/// <summary>
/// The score denoiser for photon counts n: B(n + 1) − 1 in Shannon's geometry, with g(y) = G(2√y) for a model's potential G.
/// The added photon gives n the mean of Shannon's noise, and keeps empty pixels inside the geometry's domain.
/// </summary>
public sealed class PhotonDenoiser(IPotential potential)
{
    /// <summary>The least y. Read noise can take n + 1 to zero and below.</summary>
    internal const float LeastLevel = 0.25f;

    /// <summary>Estimates the mean of each count. A strength above 1 takes the noise's variance to be that many times larger.</summary>
    public float[] Apply(Shape shape, float[] counts, float strength = 1)
    {
        float[] levels = Array.ConvertAll(counts, n => Math.Max(n / strength + 1, LeastLevel));
        float[] result = new ScoreDenoiser(Geometry.Shannon, new OnRoots(potential)).Apply(shape, levels);

        // Adding the change to the counts gives back what the least level cut off, so no flux is lost.
        for (int i = 0; i < result.Length; i++)
            result[i] = counts[i] + strength * (result[i] - levels[i]);
        return result;
    }

    private sealed class OnRoots(IPotential potential) : IPotential
    {
        public double Evaluate(Shape shape, float[] image, float[] gradient)
        {
            float[] roots = Array.ConvertAll(image, y => 2 * MathF.Sqrt(y));
            double value = potential.Evaluate(shape, roots, gradient);
            for (int i = 0; i < gradient.Length; i++)
                gradient[i] *= 2 / roots[i];
            return value;
        }
    }
}
