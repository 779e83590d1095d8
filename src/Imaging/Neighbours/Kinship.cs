using System.Numerics.Tensors;
using Faint.Imaging.Numerics;

namespace Faint.Imaging.Neighbours;

/// <summary>Tells a plane's neighbour from one that shows another field, as in a stack of stage positions.</summary>
internal static class Kinship
{
    // Planes are compared in bins, less the mean of those round them. That forgives a few pixels of motion, and a change of level.
    private const int Bin = 8;
    private const double Surroundings = 2;

    // Strangers differ by over this share of their structure, and by over three times the noise in this share of the bins.
    private const double DifferingShare = 0.6, DifferingArea = 0.1, Significant = 9;

    public static bool Holds(Observation one, Observation other)
    {
        var (first, firstNoise) = Structure(one);
        var (second, secondNoise) = Structure(other);
        double noise = 0, power = 0, difference = 0, differing = 0;
        for (int i = 0; i < first.Length; i++)
        {
            double variance = firstNoise[i] + secondNoise[i], square = Math.Pow(first[i] - second[i], 2);
            noise += variance;
            power += first[i] * first[i] + second[i] * second[i];
            difference += square;
            differing += square > Significant * variance ? 1 : 0;
        }

        return differing <= DifferingArea * first.Length || difference - noise < DifferingShare * (power - noise);
    }

    private static (float[] Detail, float[] Variance) Structure(Observation seen)
    {
        var bins = new Shape((seen.Shape.Width + Bin - 1) / Bin, (seen.Shape.Height + Bin - 1) / Bin);
        float[] means = new float[bins.Length], weights = new float[bins.Length];
        for (int y = 0, i = 0; y < seen.Shape.Height; y++)
        {
            for (int x = 0, row = y / Bin * bins.Width; x < seen.Shape.Width; x++, i++)
            {
                float weight = seen.Weight(i);
                means[row + x / Bin] += weight > 0 ? weight * seen.Counts[i] : 0;
                weights[row + x / Bin] += weight;
            }
        }

        TensorPrimitives.Divide(means, weights, means);
        means = Holes.Fill(bins, means);
        float[] detail = GaussianFilter.Apply(bins, means, GaussianFilter.Taps(Surroundings), mirrored: true);
        TensorPrimitives.Subtract(means, detail, detail);
        return (detail, [.. means.Zip(weights, (mean, weight) => Math.Max(mean, 0.1f) / Math.Max(weight, 1e-3f))]);
    }
}
