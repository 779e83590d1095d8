using System.Numerics.Tensors;
using Faint.Bregman.Numerics;

namespace Faint.Bregman;

/// <summary>
/// What correlated noise adds to a <see cref="PoissonTerm"/>: ½ ρᵀQρ, where ρ = D (m − n) is the residual in units of the noise
/// and Q is the filter 1/S − 1, for a spectrum S that is 1 at zero frequency and nowhere more. The Poisson term is close to
/// ½ ρᵀρ, so together they are the likelihood of the whitened residual. D is fixed, which keeps the sum convex.
/// </summary>
internal sealed class WhiteningTerm(Shape shape, PoissonTerm data, float[] scales, Func<double, double, double> spectrum, Workers workers)
{
    private readonly SpectralFilter filter = new(shape, (x, y) => 1 / spectrum(x, y) - 1, workers);
    private readonly float[] residual = new float[shape.Length], filtered = new float[shape.Length];

    /// <summary>The sum of both terms. Replaces the light that reaches each pixel by the derivative with respect to it.</summary>
    public double Evaluate(float[] light)
    {
        TensorPrimitives.Add(light, data.Background, residual);
        TensorPrimitives.Subtract(residual, data.Counts, residual);
        TensorPrimitives.Multiply(residual, scales, residual);
        residual.CopyTo(filtered, 0);
        filter.Apply(filtered);
        double value = data.Evaluate(light, workers);
        TensorPrimitives.MultiplyAdd(filtered, scales, light, light);
        return value + workers.Sum(light.Length, (start, count) =>
            TensorPrimitives.Dot(residual.AsSpan(start, count), filtered.AsSpan(start, count))) / 2;
    }
}
