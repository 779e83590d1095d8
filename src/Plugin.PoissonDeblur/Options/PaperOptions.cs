using Faint.Bregman.Geometries;
using Faint.Bregman.Solvers;

namespace Faint.PoissonDeblur;

/// <summary>The hyperparameters of b-red and b-pnp. At peaks of 20, 40 and 60 the defaults are the paper's table.</summary>
internal sealed class PaperOptions
{
    private const string Only = "For b-red and b-pnp: ";

    public static IReadOnlyList<string> Flags { get; } =
        ["peak", "box", "warm-up", "warm-up-step", "warm-up-gamma", "warm-up-lambda", "step", "gamma", "lambda", "decrease", "shrink"];

    [Parameter(Only + "the count of the scene's white, α. Estimated when absent.", Unit = "photons", Min = 0.01, Max = 1e12, Advanced = true)]
    public double? Peak { get; set; }

    [Parameter(Only + "the top of the box, R, in units of the peak.", Min = 0.01, Max = 1e6, Advanced = true)]
    public double Box { get; set; } = 1;

    [Parameter(Only + "the iterations of the warm-up.", Min = 0, Max = 100_000, Advanced = true)]
    public int WarmUp { get; set; } = 100;

    [Parameter(Only + "the warm-up's step size τ, or relaxation a.", Min = 1e-6, Max = 100, Advanced = true)]
    public double WarmUpStep { get; set; } = 1;

    [Parameter(Only + "the warm-up's noise level γ.", Min = 3, Max = 1e6, Advanced = true)]
    public double WarmUpGamma { get; set; } = PaperSchedule.WarmUpGamma;

    [Parameter(Only + "the warm-up's weight λ of the data. When absent 1 + α/40, or 1.5 √(α/20) below 20.", Min = 1e-9, Max = 1e12, Advanced = true)]
    public double? WarmUpLambda { get; set; }

    [Parameter(Only + "the step size τ, or the relaxation a, after the warm-up.", Min = 1e-6, Max = 100, Advanced = true)]
    public double Step { get; set; } = 0.05;

    [Parameter(Only + "the noise level γ after the warm-up.", Min = 3, Max = 1e6, Advanced = true)]
    public double Gamma { get; set; } = PaperSchedule.Gamma;

    [Parameter(
        Only + "λ after the warm-up. When absent 0.5 for b-red and 0.025 for b-pnp, in proportion to α outside 20 to 60.",
        Min = 1e-9,
        Max = 1e12,
        Advanced = true)]
    public double? Lambda { get; set; }

    [Parameter("For b-red: a step must lower the objective by this times D/τ.", Min = 0.001, Max = 0.999, Advanced = true)]
    public double Decrease { get; set; } = 0.8;

    [Parameter(Only + "multiplies τ, or λ, when a step is refused.", Min = 0.01, Max = 0.99, Advanced = true)]
    public double Shrink { get; set; } = 0.5;

    public PaperSolver Settle(Deblur filter, double peak, FilterContext context)
    {
        bool red = filter.Method == Method.BRed;
        if (!red)
            context.Ignore("on b-pnp; it belongs to --method b-red", "decrease");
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
