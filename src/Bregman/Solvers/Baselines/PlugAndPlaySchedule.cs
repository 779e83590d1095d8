namespace Faint.Bregman.Solvers;

/// <summary>The usual settings of the plug-and-play baselines at a peak, for a white of 1. The benchmark's tune table scores others.</summary>
internal sealed record PlugAndPlaySchedule(double Step, double Sigma, double Damping)
{
    /// <summary>σ starts this many times higher.</summary>
    public const double Annealing = 1.3;

    /// <summary>The top of the box, with room above white for the noise that the denoiser expects to see.</summary>
    public const double Box = 1.5;

    public static PlugAndPlaySchedule Euclidean(double peak) => new(1, 0.034 * Math.Pow(peak / 40, -0.55), 0.6);

    public static PlugAndPlaySchedule Burg(double peak) => new(0.55, 0.045 * Math.Pow(peak / 40, -0.55), 1.5);
}
