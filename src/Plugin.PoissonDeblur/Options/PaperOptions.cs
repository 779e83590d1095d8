using Faint.Bregman.Geometries;
using Faint.Bregman.Solvers;

namespace Faint.PoissonDeblur;

/// <summary>The hyperparameters of b-red and b-pnp. At peaks of 20, 40 and 60 the defaults are the paper's table.</summary>
[Heading("The paper's solvers")]
internal sealed class PaperOptions
{
    [Parameter("The peak α: the photon count of the scene's white. It is estimated by default.",
        Unit = "photons", Min = 0.01, Max = 1e12, Advanced = true)]
    public double? Peak { get; set; }

    [Parameter("The upper bound R of the scene, in units of the peak.", Min = 0.01, Max = 1e6, Advanced = true)]
    public double Box { get; set; } = 1;

    [Parameter("The number of iterations in the warm-up.", Min = 0, Max = 100_000, Advanced = true)]
    public int WarmUp { get; set; } = 100;

    [Parameter("The step size τ, or the relaxation a, during the warm-up.", Min = 1e-6, Max = 100, Advanced = true)]
    public double WarmUpStep { get; set; } = 1;

    [Parameter("The noise level γ during the warm-up.", Min = 3, Max = 1e6, Advanced = true)]
    public double WarmUpGamma { get; set; } = PaperSchedule.WarmUpGamma;

    [Parameter("The weight λ of the data during the warm-up. The default is 1 + α/40, or 1.5 √(α/20) for a peak below 20.",
        Min = 1e-9, Max = 1e12, Advanced = true)]
    public double? WarmUpLambda { get; set; }

    [Parameter("The step size τ, or the relaxation a, after the warm-up.", Min = 1e-6, Max = 100, Advanced = true)]
    public double Step { get; set; } = 0.05;

    [Parameter("The noise level γ after the warm-up.", Min = 3, Max = 1e6, Advanced = true)]
    public double Gamma { get; set; } = PaperSchedule.Gamma;

    [Parameter(
        "The weight λ of the data after the warm-up. The default is 0.5 for `b-red` and 0.025 for `b-pnp`, and is in proportion to α for "
        + "peaks outside 20 to 60.",
        Min = 1e-9, Max = 1e12, Advanced = true)]
    public double? Lambda { get; set; }

    [Parameter("A step must lower the objective by at least this times D/τ, where D is the step's Bregman distance.",
        Min = 0.001, Max = 0.999, Advanced = true)]
    [AppliesWhen(nameof(Deblur.Method), Method.BRed)]
    public double Decrease { get; set; } = 0.8;

    [Parameter("Multiplies τ, or λ, whenever a step is refused.", Min = 0.01, Max = 0.99, Advanced = true)]
    public double Shrink { get; set; } = 0.5;

    public PaperSolver Settle(Deblur filter, double peak, FilterContext context)
    {
        bool red = filter.Method == Method.BRed;
        if (!red && Math.Max(Step, WarmUpStep) > 1)
            throw new BadInputException("b-pnp's relaxation cannot be above 1; lower --step or --warm-up-step");
        double first = context.Settle("warm-up-lambda", WarmUpLambda, PaperSchedule.WarmUpLambda(peak));
        double second = context.Settle("lambda", Lambda, PaperSchedule.Lambda(peak) / (red ? 1 : 20));
        Phase[] phases =
        [
            new(WarmUp, WarmUpStep, WarmUpGamma, first / filter.Strength),
            new((int)context.Settle("iterations", filter.Iterations, 500), Step, Gamma, second / filter.Strength),
        ];
        PaperSolver solver = red
            ? new BRed { Geometry = Geometry.Burg, Peak = peak, Phases = phases, Decrease = Decrease }
            : new BPnP { Geometry = Geometry.Burg, Peak = peak, Phases = phases };
        return solver with { Box = Box, Shrink = Shrink, Tolerance = context.Settle("tolerance", filter.Tolerance, 1e-8) };
    }
}
