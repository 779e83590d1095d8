namespace Faint.Bregman.Solvers;

/// <summary>
/// The vectors of b-red-fast, wherever they are kept: the present point, a trial point, and what L-BFGS remembers. Only numbers
/// cross this interface, so a device can hold them all.
/// </summary>
internal interface IDescentSpace
{
    /// <summary>The steps that L-BFGS remembers. More hardly lower the evaluations, and each costs 8 bytes a pixel.</summary>
    const int Memory = 4;

    /// <summary>The share of each pixel that counts as its uncertainty, beside that of its photons.</summary>
    const float Uncertainty = 0.02f;

    /// <summary>Evaluates the first point.</summary>
    Iteration Start();

    /// <summary>Makes the quasi-Newton direction. Returns the objective's slope along it, and a bound on D(T(u), u).</summary>
    (double Slope, double Residual) Aim(float tau);

    /// <summary>Evaluates the point that lies this far down the direction, with its divergence from the present one.</summary>
    Iteration TryAlong(float length);

    /// <summary>The same for B-RED's point T(u), in which no pixel grows more than e²-fold.</summary>
    Iteration TryBRed(float tau);

    /// <summary>
    /// Moves to the trial point. Returns the scene's squared change over its variance. A few stars on a wide sky are next to nothing
    /// in the objective, but this sees them move.
    /// </summary>
    double Accept();

    void Forget();

    float[] Scene();
}
