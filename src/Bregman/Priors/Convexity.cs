using Faint.Bregman.Geometries;
using Faint.Bregman.Numerics;

namespace Faint.Bregman;

/// <summary>
/// The score denoiser is a Bregman proximal operator where ⟨∇²g(y) d, d⟩ ≤ Σ (1 − c′∇g) d² / c for every d, with c = 1 / h″(y).
/// In Burg's geometry the bound is the paper's Σ (1 − 2y∇g) d² / y². Hessian-vector products are central differences of ∇g.
/// </summary>
internal sealed class Convexity
{
    // In standard deviations of the noise: short beside the network's bends, and long beside its rounding.
    private const double Reach = 0.05;
    private readonly IPotential potential;
    private readonly Shape shape;
    private readonly float[] point;
    private readonly double[] spread, tilt;
    private readonly double gamma;

    public Convexity(Geometry geometry, IPotential potential, Shape shape, float[] point, double gamma)
    {
        (this.potential, this.shape, this.point, this.gamma) = (potential, shape, point, gamma);
        spread = Array.ConvertAll(point, y => Math.Sqrt(geometry.InverseCurvature(y)));
        tilt = [.. Gradient(point).Select((slope, i) => slope * geometry.InverseCurvatureSlope(point[i]))];
    }

    /// <summary>(⟨∇²g d, d⟩ + Σ c′∇g d² / c) / Σ d² / c, which is at most 1 exactly where the condition holds.</summary>
    public double Ratio(float[] direction)
    {
        double[] scaled = Normalised([.. direction.Select((d, i) => d / spread[i])]);
        return Dot(Multiply(scaled), scaled);
    }

    /// <summary>The greatest ratio that power iteration finds, which is a lower bound on the greatest of all.</summary>
    public double Worst(Random random, int iterations)
    {
        double[] direction = Normalised([.. point.Select(_ => random.Gaussian())]);
        double worst = double.NegativeInfinity;
        for (int i = 0; i < iterations; i++)
        {
            double[] image = Multiply(direction);
            worst = Math.Max(worst, Dot(image, direction));

            // The shift favours the highest eigenvalue over the lowest.
            direction = Normalised([.. image.Zip(direction, (product, d) => product + d / 2)]);
        }

        return worst;
    }

    private static double Dot(double[] a, double[] b) => a.Zip(b, (x, y) => x * y).Sum();

    private static double[] Normalised(double[] vector)
    {
        double norm = Math.Sqrt(Dot(vector, vector));
        return Array.ConvertAll(vector, value => value / norm);
    }

    // The symmetric matrix √c ∇²g √c + c′∇g.
    private double[] Multiply(double[] vector)
    {
        double step = Reach / Math.Sqrt(gamma) / vector.Max(Math.Abs);
        float[] ahead = Gradient(Moved(step)), behind = Gradient(Moved(-step));
        return [.. vector.Select((d, i) => spread[i] * (ahead[i] - behind[i]) / (2 * step) + tilt[i] * d)];

        float[] Moved(double by) => [.. point.Select((y, i) => (float)(y + by * spread[i] * vector[i]))];
    }

    private float[] Gradient(float[] at)
    {
        var gradient = new float[at.Length];
        potential.Evaluate(shape, at, gradient);
        return gradient;
    }
}
