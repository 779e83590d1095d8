using Faint.Bregman;
using Faint.Bregman.Geometries;
using Faint.Bregman.Solvers;
using Faint.Imaging;

namespace Faint.Baselines;

/// <summary>
/// A step down the Poisson term in some geometry, then a Gaussian denoiser. Nothing is known to be minimised, so the reported
/// objective is the data term alone.
/// </summary>
internal abstract class PlugAndPlay(Geometry geometry, Func<double, PlugAndPlaySchedule> usual) : Filter
{
    [ParameterGroup]
    public Deconvolution Problem { get; } = new();

    [Parameter("The photon count of the scene's white. It is estimated by default.", Unit = "photons", Min = 0.01, Max = 1e12)]
    public double? Peak { get; set; }

    [Parameter("The step size τ. By default it suits the peak.", Min = 1e-6, Max = 100)]
    public double? Step { get; set; }

    [Parameter("The denoiser's noise level σ, for a white of 1. By default it suits the peak.", Min = 0.001, Max = 1)]
    public double? Sigma { get; set; }

    [Parameter("Light that is added to the data and the scene, for a white of 1. It keeps a long step stable in the dark.", Min = 0, Max = 10)]
    public double? Damping { get; set; }

    [Parameter("σ starts this many times higher, and falls to its own value over the iterations.", Min = 1, Max = 100)]
    public double? Annealing { get; set; }

    [Parameter("The number of iterations.", Min = 1, Max = 100_000)]
    public int Iterations { get; set; } = 30;

    [Parameter("The trained denoiser.", IsPath = true, Forms = [Models.Gaussian])]
    public string Model { get; set; } = Models.Gaussian;

    public override Frame Apply(Frame input, FilterContext context)
    {
        Network network = Models.Start(Model, Models.Gaussian, context);
        Restoration restoration = Problem.Prepare(input, context, inColour: true, IterationGarbage.BytesPerValue);
        double peak = restoration.Peak(Peak), step = context.Settle("step", Step, usual(peak).Step);

        // A channel that is shown in all three has a third of the photons that a colour picture would.
        Sigma = context.Settle("sigma", Sigma, usual(input.Info.Channels == network.Model.Channels ? peak : peak / 3).Sigma);
        Annealing = context.Settle("annealing", Annealing, PlugAndPlaySchedule.Annealing);
        Damping = context.Settle("damping", Damping, usual(peak).Damping);
        float light = (float)(peak * Damping);
        return restoration.Solve((problem, watcher) =>
        {
            var damped = new PoissonTerm(
                Array.ConvertAll(problem.Data.Counts, n => n + light), Array.ConvertAll(problem.Data.Background, b => b + light),
                    problem.Data.Weights);
            var data = new ScaledData(problem with { Data = damped }, peak, restoration.Workers);
            return Solve(data, network, step, restoration.Workers, IterationGarbage.Freed(watcher, data.Shape, context));
        });
    }

    private Solution Solve(ScaledData data, Network network, double step, Workers workers, Watcher watcher)
    {
        const double Box = PlugAndPlaySchedule.Box;
        float lift = (float)Damping!.Value;
        float[] x = data.Start(1), gradient = new float[x.Length];
        data.Evaluate(x, gradient);
        List<Iteration> history = [];
        while (history.Count < Iterations)
        {
            network.Gamma = Math.Pow(Sigma!.Value * Math.Pow(Annealing!.Value, 1 - (history.Count + 1.0) / Iterations), -2);
            float[] before = x, moved = geometry.Descend(Array.ConvertAll(x, value => value + lift), gradient, step, Box + lift, workers);
            float[] denoised = new LearnedDenoiser(network).Apply(data.Shape, Array.ConvertAll(moved, value => value - lift));
            x = Array.ConvertAll(denoised, value => Math.Max(value, LearnedDenoiser.LeastValue));
            history.Add(new Iteration(data.Evaluate(x, gradient), 0, step, geometry.Divergence(x, before, workers)));
            watcher((double)history.Count / Iterations, history[^1], () => data.Counts(x));
        }

        return new Solution(data.Counts(x), history, history.Count, StopReason.Iterations);
    }
}

[Contribution("pnp-pgd", "Deblurs with gradient steps and a Gaussian denoiser, with no guarantee that it converges.",
    Keywords = ["deconvolve", "deconvolution", "plug-and-play"], Example = "frame.fits --psf gaussian:3 -o sharp.fits",
    Category = Categories.Baselines)]
internal sealed class PnpPgd() : PlugAndPlay(Geometry.Euclidean, PlugAndPlaySchedule.Euclidean);

[Contribution("pnp-bpg", "Deblurs with Bregman steps in Burg's geometry and a Gaussian denoiser, with no guarantee that it converges.",
    Keywords = ["deconvolve", "deconvolution", "plug-and-play"], Example = "frame.fits --psf gaussian:3 -o sharp.fits",
    Category = Categories.Baselines)]
internal sealed class PnpBpg() : PlugAndPlay(Geometry.Burg, PlugAndPlaySchedule.Burg);
