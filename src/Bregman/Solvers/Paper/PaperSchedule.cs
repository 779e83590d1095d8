namespace Faint.Bregman.Solvers;

/// <summary>The paper's table of settings for peaks of 20, 40 and 60, carried on to other peaks.</summary>
internal static class PaperSchedule
{
    public const double WarmUpGamma = 50, Gamma = 500;

    public static double WarmUpLambda(double peak) => peak < 20 ? 1.5 * Math.Sqrt(peak / 20) : 1 + peak / 40;

    /// <summary>B-RED's. That of B-PnP is this times its relaxation of 0.05.</summary>
    public static double Lambda(double peak) => 0.5 * peak / Math.Clamp(peak, 20, 60);
}
