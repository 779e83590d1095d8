using System.Runtime.CompilerServices;

namespace Faint.Bregman;

/// <summary>
/// A prior on planes as one on a volume whose slices are its channels: half of it on each slice, plus springs between
/// neighbouring slices. They are quadratic because a penalty that yields lets the light gather in single slices.
/// </summary>
public sealed class VolumePrior(IPotential planes) : IPotential
{
    internal const float Share = 0.5f, Stiffness = 0.012f;

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Evaluate(Shape shape, float[] image, float[] gradient)
    {
        double value = Share * planes.Evaluate(shape, image, gradient);
        System.Numerics.Tensors.TensorPrimitives.Multiply(gradient, Share, gradient);
        for (int plane = shape.Width * shape.Height, i = plane; i < image.Length; i++)
        {
            float stretch = image[i] - image[i - plane], pull = Stiffness * stretch;
            (gradient[i], gradient[i - plane], value) = (gradient[i] + pull, gradient[i - plane] - pull, value + pull * stretch / 2);
        }

        return value;
    }
}
