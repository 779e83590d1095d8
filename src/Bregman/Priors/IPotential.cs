namespace Faint.Bregman;

/// <summary>A differentiable function of an image that is bounded below, such as a learned prior.</summary>
public interface IPotential
{
    /// <summary>Returns the value at <paramref name="image"/>, and fills <paramref name="gradient"/>.</summary>
    double Evaluate(Shape shape, float[] image, float[] gradient);
}
