using Faint.Bregman.Geometries;

namespace Faint.Bregman;

/// <summary>The Bregman Score Denoiser, B(y) = y − (∇²h(y))⁻¹ ∇g(y), for a geometry h and a potential g.</summary>
public sealed class ScoreDenoiser(Geometry geometry, IPotential potential)
{
    /// <summary>Returns B(image).</summary>
    public float[] Apply(Shape shape, float[] image)
    {
        var result = new float[image.Length];
        potential.Evaluate(shape, image, result);
        for (int i = 0; i < result.Length; i++)
            result[i] = image[i] - (float)geometry.InverseCurvature(image[i]) * result[i];
        return result;
    }
}
