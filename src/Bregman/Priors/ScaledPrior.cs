using System.Numerics.Tensors;

namespace Faint.Bregman;

/// <summary>G(√N t) / N: a prior for the mean of N exposures, whose sum has the noise that G was trained on.</summary>
internal sealed class ScaledPrior(IPotential prior, float exposures) : IPotential
{
    private float[] shown = [];

    public double Evaluate(Shape shape, float[] image, float[] gradient)
    {
        if (shown.Length != image.Length)
            shown = new float[image.Length];
        TensorPrimitives.Multiply(image, MathF.Sqrt(exposures), shown);
        double value = prior.Evaluate(shape, shown, gradient);
        TensorPrimitives.Divide(gradient, MathF.Sqrt(exposures), gradient);
        return value / exposures;
    }
}
