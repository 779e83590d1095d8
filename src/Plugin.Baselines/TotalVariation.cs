using System.Runtime.CompilerServices;
using Faint.Bregman;

namespace Faint.Baselines;

/// <summary>
/// weight · Σ (√(|∇u|² + knee²) − knee) for the counts u = t²/4, with one root over all colours, or for each slice of a volume.
/// The knee rounds the corner at zero, which a quasi-Newton solver needs.
/// </summary>
internal sealed class TotalVariation(float weight, float knee, bool isVolume) : IPotential
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Evaluate(Shape shape, float[] image, float[] gradient)
    {
        Array.Clear(gradient);
        int plane = isVolume ? image.Length : shape.Width * shape.Height;
        double sum = 0;
        for (int y = 0, i = 0; y < plane / shape.Width; y++)
        {
            for (int x = 0; x < shape.Width; x++, i++)
            {
                int right = x + 1 < shape.Width ? 1 : 0, down = (y + 1) % shape.Height > 0 ? shape.Width : 0;
                int behind = isVolume && i + shape.Width * shape.Height < image.Length ? shape.Width * shape.Height : 0;
                float squares = Difference(i, behind) * Difference(i, behind);
                for (int at = i; at < image.Length; at += plane)
                    squares += Difference(at, right) * Difference(at, right) + Difference(at, down) * Difference(at, down);
                float norm = MathF.Sqrt(squares + knee * knee);
                sum += squares / (norm + knee);
                gradient[i + behind] += Difference(i, behind) / norm;
                gradient[i] -= Difference(i, behind) / norm;
                for (int at = i; at < image.Length; at += plane)
                {
                    float along = Difference(at, right) / norm, across = Difference(at, down) / norm;
                    gradient[at + right] += along;
                    gradient[at + down] += across;
                    gradient[at] -= along + across;
                }
            }
        }

        for (int i = 0; i < image.Length; i++)
            gradient[i] *= weight * image[i] / 2;
        return weight * sum;

        float Difference(int at, int step) => (image[at + step] - image[at]) * (image[at + step] + image[at]) / 4;
    }
}
