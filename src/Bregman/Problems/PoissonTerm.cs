using System.Numerics;
using System.Runtime.CompilerServices;
using Faint.Bregman.Numerics;

namespace Faint.Bregman;

/// <summary>
/// The Kullback-Leibler divergence Σ w (m − n + n log(n/m)) between counts n and their mean m = light + background. Where n is
/// not positive, as read noise allows, the term is m − n log(m / background): the same slope, and still never below zero.
/// </summary>
public sealed class PoissonTerm
{
    /// <summary>The least background. Without one, a photon where the model has no light would cost infinitely much.</summary>
    public const float LeastBackground = 0.01f;

    /// <summary>Takes counts, their backgrounds and their weights w, which are 1 when absent. A count that is not finite has none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PoissonTerm(float[] counts, float[] background, float[]? weights = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(background.Length, counts.Length);
        (Weights, Counts, Background) = (new float[counts.Length], new float[counts.Length], new float[counts.Length]);
        for (int i = 0; i < counts.Length; i += Vectors.Lanes)
        {
            Vector<float> present = Vector.IsFinite(counts.At(i));
            Weights.Put(i, present & (weights?.At(i) ?? Vector<float>.One));
            Counts.Put(i, present & counts.At(i));
            Background.Put(i, Vector.MaxNumber(background.At(i), Vectors.All(LeastBackground)));
        }
    }

    /// <summary>The mean count that each pixel would have with no scene.</summary>
    public float[] Background { get; }

    /// <summary>The counts n, with zero in place of any that was not finite.</summary>
    public float[] Counts { get; }

    /// <summary>The weights w. A pixel that is missing, masked, saturated or hit by a cosmic ray has zero.</summary>
    public float[] Weights { get; }

    /// <summary>Returns the divergence, and replaces the light that reaches each pixel by the derivative with respect to it.</summary>
    public double Evaluate(float[] light, Workers workers) => workers.Sum(light.Length, (start, count) => Evaluate(light, start, count));

    /// <summary>(n − m) over the noise's standard deviation; NaN where a pixel has no weight.</summary>
    public float[] Residuals(float[] light)
    {
        var residuals = new float[light.Length];
        for (int i = 0; i < light.Length; i++)
        {
            float mean = Math.Max(light[i], 0) + Background[i];
            residuals[i] = Weights[i] > 0 ? (Counts[i] - mean) * MathF.Sqrt(Weights[i] / mean) : float.NaN;
        }

        return residuals;
    }

    /// <summary>The mean squared residual: near 1 where the model explains the data.</summary>
    public double ReducedChiSquare(float[] light)
    {
        double sum = 0, count = 0;
        foreach (float residual in Residuals(light))
            (sum, count) = float.IsNaN(residual) ? (sum, count) : (sum + residual * residual, count + 1);
        return sum / count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Evaluate(float[] light, int start, int count)
    {
        Vector<double> sum = default;
        for (int i = start; i < start + count; i += Vectors.Lanes)
        {
            // An FFT's rounding can leave light a little below zero.
            Vector<float> n = Counts.At(i), w = Weights.At(i), b = Vector.MaxNative(Background.At(i), Vectors.All(LeastBackground));
            Vector<float> mean = Vector.Max(light.At(i), default) + b, term = Vectors.Divergence(Vector.MaxNative(n, Vectors.All(1e-20f)), mean);
            if (Vector.LessThanAny(n, default))
                term -= Vector.MinNative(n, default) * Vectors.Log(mean / b);
            sum = Vectors.Add(sum, w * term);
            light.Put(i, w * (mean - n) / mean);
        }

        return Vector.Sum(sum);
    }
}
