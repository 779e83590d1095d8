using System.Numerics;
using System.Runtime.CompilerServices;
using Faint.Bregman.Numerics;

namespace Faint.Bregman;

/// <summary>
/// Σ √(d² + knee²) − knee over the Laplacian d of a plane. A logarithmic prior stops pulling at a feature that has grown far out of the
/// noise, so under haze a speckle of noise can grow without end. This term is convex, and its pull never fades.
/// </summary>
internal sealed class Speckle
{
    private const float Knee = 4;
    private float[] pulls = [];
    private Shape last;

    /// <summary>
    /// Returns the weighted term of the plane that starts at an index, and adds its gradient there. Both arrays must have another plane
    /// on each side of it. The plane's outermost pixels have no term of their own.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Add(float[] image, int start, Shape plane, float weight, float[] gradient)
    {
        if (plane != last)
            (pulls, last) = (new float[image.Length], plane);
        Vector<double> sum = default;
        for (int row = 1; row < plane.Height - 1; row++)
        {
            for (int x = 1; x < plane.Width - 1; x += Vectors.Lanes)
            {
                int i = start + row * plane.Width + x;
                Vector<int> isInside = Vector.LessThan(Vector<int>.Indices, new Vector<int>(plane.Width - 1 - x));
                Vector<float> d = Vector.ConditionalSelect(isInside, Laplacian(image, i, plane.Width), default);
                Vector<float> root = Vector.SquareRoot(d * d + Vectors.All(Knee * Knee));
                sum = Vectors.Add(sum, d * d / (root + Vectors.All(Knee)));
                pulls.Put(i, weight * d / root);
            }
        }

        for (int i = start; i < start + plane.Width * plane.Height; i += Vectors.Lanes)
            gradient.Put(i, gradient.At(i) + Laplacian(pulls, i, plane.Width));
        return weight * Vector.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Laplacian(float[] image, int i, int width) =>
        4 * image.At(i) - image.At(i - 1) - image.At(i + 1) - image.At(i - width) - image.At(i + width);
}
