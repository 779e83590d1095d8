using Faint.Bregman.Operators;

namespace Faint.Bregman.Solvers;

/// <summary>Counts n ~ Poisson(A u + background), to be solved for a scene u ≥ 0 in expected counts.</summary>
/// <param name="Operator">A.</param>
/// <param name="Data">The counts and their background.</param>
/// <param name="Floor">The background under each pixel of the scene. It makes noise too, so the prior sees u + floor.</param>
/// <param name="Start">A first guess at u, above zero everywhere.</param>
public sealed record PoissonProblem(ILinearOperator Operator, PoissonTerm Data, float[] Floor, float[] Start)
{
    /// <summary>A pixel that starts at zero could never leave it.</summary>
    private const float LeastStart = 0.05f;

    /// <summary>The deblurring problem, started from the counts blurred once more, which also fills missing pixels.</summary>
    public static PoissonProblem Deblurring(Blur blur, PoissonTerm data)
    {
        float[] signal = new float[data.Counts.Length], cover = blur.Extend(data.Weights);
        for (int i = 0; i < signal.Length; i++)
            signal[i] = data.Weights[i] * (data.Counts[i] - data.Background[i]);
        float[] start = new float[cover.Length];
        blur.Adjoint(signal, start);
        blur.Adjoint(data.Weights, cover);
        for (int i = 0; i < start.Length; i++)
            start[i] = cover[i] > 0.02f ? start[i] / cover[i] : float.NaN;

        start = blur.Extend(Holes.Fill(blur.Data, blur.Crop(start)));
        float[] floor = blur.Extend(data.Background);
        for (int i = 0; i < start.Length; i++)
            start[i] = Math.Max(start[i], LeastStart + 0.25f * MathF.Sqrt(floor[i]));
        return new PoissonProblem(blur, data, floor, start);
    }
}
