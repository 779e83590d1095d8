using System.Numerics.Tensors;
using Faint.Bregman.Numerics;
using Faint.Imaging.Numerics;

namespace Faint.Imaging.Modelling;

/// <summary>
/// Denoises a plane at its own scale and at half its size, where each pixel has four times the photons and the denoiser sees
/// twice as far. Where the two agree well within the noise, the scene has no finer detail, and the second is the better.
/// </summary>
internal static class TwoScales
{
    // The mean squared difference, over the noise's variance, at which the coarse result has half of its greatest share.
    private const float Agreement = 0.015f, GreatestShare = 0.9f;

    // The standard deviation, in pixels, of the neighbourhood in which they are compared.
    private const double Neighbourhood = 2.5;
    private const int SmallestSide = 32;

    public static float[] Denoise(Shape plane, float[] counts, Func<Shape, float[], float[]> denoise)
    {
        if (Math.Min(plane.Width, plane.Height) < SmallestSide)
            return denoise(plane, counts);
        float[] change = Octave.Up(plane, denoise(Octave.Half(plane), Octave.Down(plane, counts))), fine = denoise(plane, counts);
        var scores = new float[fine.Length];
        TensorPrimitives.Max(change, 0, scores);
        TensorPrimitives.Add(scores, 0.5f, scores);
        TensorPrimitives.Subtract(change, fine, change);
        TensorPrimitives.Divide(change, scores, scores);
        TensorPrimitives.Multiply(scores, change, scores);
        scores = GaussianFilter.Apply(plane, scores, GaussianFilter.Taps(Neighbourhood), mirrored: true);
        TensorPrimitives.Add(scores, Agreement, scores);
        TensorPrimitives.Divide(change, scores, change);
        TensorPrimitives.Multiply(change, GreatestShare * Agreement, change);

        // Both keep the flux, but a share that varies would not.
        TensorPrimitives.Subtract(change, LocalMean.Of(plane, change), change);
        TensorPrimitives.Add(fine, change, fine);
        return fine;
    }
}
