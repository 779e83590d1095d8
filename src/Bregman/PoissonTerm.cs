using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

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
    public PoissonTerm(float[] counts, float[] background, float[]? weights = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(background.Length, counts.Length);
        (Weights, Counts) = (new float[counts.Length], new float[counts.Length]);
        for (int i = 0; i < counts.Length; i++)
            (Weights[i], Counts[i]) = float.IsFinite(counts[i]) ? (weights?[i] ?? 1, counts[i]) : (0, 0);
        Background = Array.ConvertAll(background, b => b > LeastBackground ? b : LeastBackground);
    }

    /// <summary>The mean count that each pixel would have with no scene.</summary>
    public float[] Background { get; }

    internal float[] Counts { get; }

    internal float[] Weights { get; }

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

    // In double, because at a million counts the terms cancel to a part in a million.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Evaluate(float[] light, int start, int count)
    {
        Span<double> logs = stackalloc double[count];
        Span<float> mean = light.AsSpan(start, count), n = Counts.AsSpan(start, count);
        Span<float> b = Background.AsSpan(start, count), w = Weights.AsSpan(start, count);

        // An FFT's rounding can leave light a little below zero.
        TensorPrimitives.Max(mean, 0, mean);
        TensorPrimitives.Add(mean, b, mean);
        for (int i = 0; i < count; i++)
            logs[i] = (double)(n[i] > 0 ? n[i] : b[i]) / mean[i];
        TensorPrimitives.Log(logs, logs);
        double sum = 0;
        for (int i = 0; i < count; i++)
        {
            sum += w[i] * ((double)mean[i] - float.MaxNative(n[i], 0) + n[i] * logs[i]);
            mean[i] = w[i] * (mean[i] - n[i]) / mean[i];
        }

        return sum;
    }
}
