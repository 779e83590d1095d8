namespace Faint.Bregman;

/// <summary>g(y) = G(2√(γy)) / γ: a potential on photon units, as one in Shannon's geometry.</summary>
internal sealed class OnRoots(IPotential potential, float gamma) : IPotential
{
    public double Evaluate(Shape shape, float[] image, float[] gradient)
    {
        float[] roots = Array.ConvertAll(image, y => 2 * MathF.Sqrt(gamma * y));
        double value = potential.Evaluate(shape, roots, gradient);
        for (int i = 0; i < gradient.Length; i++)
            gradient[i] *= 2 / roots[i];
        return value / gamma;
    }
}
