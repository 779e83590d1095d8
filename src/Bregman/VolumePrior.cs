using System.Runtime.CompilerServices;

namespace Faint.Bregman;

/// <summary>
/// A prior on planes as one on a volume whose slices are its channels: share · G on each slice, plus
/// weight · Σ ½ log(1 + (scale · δt)²) over the differences δt between neighbouring slices.
/// </summary>
public sealed class VolumePrior(IPotential planes) : IPotential
{
    internal float Share { get; init; } = 0.5f;

    internal float Weight { get; init; } = 0.1f;

    internal float Scale { get; init; } = 1;

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Evaluate(Shape shape, float[] image, float[] gradient)
    {
        double value = Share * planes.Evaluate(shape, image, gradient);
        System.Numerics.Tensors.TensorPrimitives.Multiply(gradient, Share, gradient);
        int plane = shape.Width * shape.Height;
        var costs = new float[plane];
        for (int start = plane; start < image.Length; start += plane)
        {
            for (int i = start; i < start + plane; i++)
            {
                float r = Scale * (image[i] - image[i - plane]), slope = Weight * Scale * r / (costs[i - start] = 1 + r * r);
                (gradient[i], gradient[i - plane]) = (gradient[i] + slope, gradient[i - plane] - slope);
            }

            System.Numerics.Tensors.TensorPrimitives.Log(costs, costs);
            value += Weight * Numerics.Sums.Of(costs) / 2;
        }

        return value;
    }
}
