namespace Faint.Bregman.Solvers;

/// <summary>
/// The steps of b-red-fast. With T(u) = u · exp(−τ ∇F) the B-RED step in Shannon's geometry, a quasi-Newton point u⁺ is kept if
/// F(u) − F(u⁺) ≥ δ · max(D(u⁺, u), D(T(u), u) / τ). Otherwise u⁺ = T(u), with τ halved until F(u) − F(u⁺) ≥ (0.8 / τ) D(u⁺, u).
/// </summary>
internal sealed class SafeguardedDescent
{
    private const double Delta = 1e-4, BRedDecrease = 0.8;
    private const int QuasiNewtonTries = 3, Halvings = 16;

    private readonly IDescentSpace space;
    private float tau = 0.5f;

    public SafeguardedDescent(IDescentSpace space)
    {
        (this.space, Reached) = (space, space.Start());
        if (!double.IsFinite(Reached.Objective))
            throw new ArithmeticException("The objective is not finite at the start.");
    }

    /// <summary>The step is B-RED's τ, or the share of the quasi-Newton step that was taken.</summary>
    public Iteration Reached { get; private set; }

    /// <summary>The last step's squared change of the scene, over the scene's variance.</summary>
    public double Movement { get; private set; }

    public int Evaluations { get; private set; } = 1;

    /// <summary>Moves to a point with a lower objective, or returns false if rounding hides what is left to gain.</summary>
    public bool Step()
    {
        if ((TryQuasiNewton() ?? TryBRed()) is not Iteration better)
            return false;
        (Reached, Movement) = (better, space.Accept());
        return true;
    }

    private Iteration? TryQuasiNewton()
    {
        var (slope, residual) = space.Aim(tau);
        double length = 1;
        for (int attempt = 0; attempt < QuasiNewtonTries && slope > 0; attempt++)
        {
            Evaluations++;
            Iteration trial = space.TryAlong((float)length) with { Step = length };
            double fall = Reached.Objective - trial.Objective;
            if (fall > 0 && fall >= Delta * Math.Max(residual / tau, trial.Divergence))
                return trial;

            // The lowest point of the parabola through what is known along this line.
            double shrink = 0.5 * slope * length / (slope * length - fall);
            length *= shrink > 0.1 ? Math.Min(shrink, 0.5) : 0.1;
        }

        return null;
    }

    private Iteration? TryBRed()
    {
        space.Forget();
        for (int attempt = 0; attempt < Halvings; attempt++, tau /= 2)
        {
            Evaluations++;
            Iteration trial = space.TryBRed(tau) with { Step = tau };
            double fall = Reached.Objective - trial.Objective;
            if (fall > 0 && fall >= BRedDecrease / tau * trial.Divergence)
                return trial;
        }

        return null;
    }
}
