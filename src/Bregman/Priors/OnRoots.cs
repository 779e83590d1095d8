using System.Numerics.Tensors;

namespace Faint.Bregman;

/// <summary>g(y) = G(2√(γy)) / γ: a potential on photon units, as one in Shannon's geometry.</summary>
internal sealed class OnRoots(IPotential potential, float gamma) : IPotential
{
    public double Evaluate(Shape shape, float[] image, float[] gradient)
    {
        var roots = new float[image.Length];
        TensorPrimitives.Multiply(image, 4 * gamma, roots);
        TensorPrimitives.Sqrt(roots, roots);
        double value = potential.Evaluate(shape, roots, gradient);
        TensorPrimitives.Divide(2, roots, roots);
        TensorPrimitives.Multiply(gradient, roots, gradient);
        return value / gamma;
    }
}
