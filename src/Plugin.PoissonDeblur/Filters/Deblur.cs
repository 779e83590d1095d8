using Faint.Bregman;
using Faint.Bregman.Geometries;
using Faint.Bregman.Models;
using Faint.Bregman.Solvers;
using Faint.Bregman.Torch;
using Faint.Imaging;
using Faint.Imaging.Modelling;
using Faint.Imaging.Neighbours;
using Faint.Imaging.Rendering;

namespace Faint.PoissonDeblur;

internal enum Method
{
    BRedFast,
    BRed,
    BPnp,
}

[Contribution("deblur", "Sharpens and denoises a frame, by deconvolution with a learned prior under Poisson noise.",
    Category = Categories.Restore, Keywords = ["deconvolve", "deconvolution", "sharpen", "restore", "photometry"],
    Example = "frame.fits --psf stars -o sharp.fits")]
internal sealed class Deblur : Filter
{
    [ParameterGroup]
    public Deconvolution Problem { get; } = new();

    [Parameter("The solver. `b-red` and `b-pnp` are the paper's own. They evaluate the network some 600 times, where `b-red-fast` needs about 20.",
        Advanced = true)]
    [Heading(Headings.Restoration)]
    public Method Method { get; set; }

    [Parameter(
        "Multiplies the weight of the prior: 1 is the trained value, and more is smoother. `auto` chooses it by splitting the photons in two, "
        + "and predicting one half from the other.",
        Min = 0.01, Max = 100, Forms = ["auto"])]
    [Heading(Headings.Restoration)]
    public double Strength { get; set; } = 1;

    [Parameter("The greatest number of iterations. The default is 100, or 500 after the warm-up of `b-red` and `b-pnp`.",
        Min = 1, Max = 100_000, Advanced = true)]
    [Heading(Headings.Restoration)]
    public int? Iterations { get; set; }

    [Parameter(
        "Stops once an iteration changes the objective and the scene by less than this fraction. The default is 1e-4, or 1e-8 for `b-red` and "
        + "`b-pnp`. 0 runs all the iterations.",
        Min = 0, Max = 1, Advanced = true)]
    [Heading(Headings.Restoration)]
    public double? Tolerance { get; set; }

    [Parameter(
        "Solves for the scene in bins of this many pixels a side, which is better and faster under a wide PSF. The result keeps the frame's "
        + "pixels. The default is 2 from an FWHM of 7 pixels, and 4 from 14.",
        Min = 1, Max = BinnedScene.Coarsest, Advanced = true, Formerly = "1")]
    [Heading(Headings.Restoration)]
    [AppliesWhen(nameof(Method), Method.BRedFast)]
    public int? Binning { get; set; }

    [Parameter(ErrorMap.Description, IsOutput = true)]
    public string? Error { get; set; }

    [ParameterGroup]
    public PointOptions Layers { get; } = new();

    [ParameterGroup]
    [AppliesWhen(nameof(Method), Method.BRedFast)]
    public NeighbourOptions Stack { get; } = new();

    [ParameterGroup]
    public NetworkOptions Network { get; } = new();

    [ParameterGroup]
    [AppliesWhen(nameof(Method), Method.BRed, Method.BPnp)]
    public PaperOptions Paper { get; } = new();

    public override Frame Apply(Frame input, FilterContext context) =>
        Method == Method.BRedFast ? Fast(input, context) : AsInThePaper(input, context);

    private Frame Fast(Frame input, FilterContext context)
    {
        var (model, name) = Network.Choose(
            input.Info is { IsColour: true, IntegerBits: 8, Slices: 1 } ? Models.Photo : Models.Science, ModelPurpose.Deblur, context);
        ModelShelf.Require(model, name, "b-red-fast", ModelPurpose.Deblur, Geometry.Shannon.Name, true, "give science or photo, or change --method");
        bool inColour = model is { Channels: > 1, SeesNeighbours: false };
        bool knowsVolumes = model.SeesNeighbours || name.Equals(Models.Science, StringComparison.OrdinalIgnoreCase);
        if (inColour && input.Info.Channels != model.Channels)
            throw new BadInputException(
                $"the model {name} takes {model.Channels} channels and the frame has {input.Info.Channels}; give --model science");
        var solver = new FastBRed
        {
            Iterations = (int)context.Settle("iterations", Iterations, FastBRed.DefaultIterations),
            Tolerance = context.Settle("tolerance", Tolerance, FastBRed.DefaultTolerance),
            InColour = inColour,
        };
        Layers.Obstacle = inColour ? $"the colour model {name}" : null;
        Restoration restoration = Problem.Prepare(input, Layers, context, new SolverNeeds(inColour, Network.BytesPerValue(model))
        {
            KnowsVolumes = knowsVolumes,
            MapsErrors = Error is not null,
            Neighbours = info => inColour ? null : Neighbours(info, context),
        });
        if (restoration.IsVolume ? inColour : model.SeesNeighbours)
            throw new BadInputException(
                $"the model {name} cannot restore {(inColour ? "a volume" : "planes under a flat PSF")}; give --model science");
        if (restoration.IsVolume || inColour)
            context.Ignore(inColour ? $"on the colour model {name}" : "on a volume, whose slices the PSF couples", "neighbours");
        bool isOurVolume = restoration.IsVolume && knowsVolumes && !model.SeesNeighbours;
        Network network = Network.Start(isOurVolume ? Models.ForStacks(ModelPurpose.Deblur, context) : model, context);
        int bin = SettleBinning(restoration, inColour, name, context);
        solver = solver with
        {
            StiffInDetail = !inColour && !restoration.IsVolume && !Models.IsFirstScience(name),

            // The objective holds the noise of every pixel, so the same gain in a bin is a smaller share of it.
            Tolerance = solver.Tolerance / (bin * bin),
        };
        if (double.IsNaN(Strength))
        {
            Strength = PhotonSplit.Choose(restoration.Trial(), (trial, strength) => Solve(trial, strength, null), restoration.Workers);
            context.Resolve("strength", Strength, "by splitting the photons");
        }

        return restoration.Solve((problem, watcher) => Solve(problem, Strength, watcher));

        Solution Solve(PoissonProblem problem, double strength, Watcher? watcher) => BinnedScene.Solve(
            problem, bin, restoration.Workers, watcher,
            (binned, own) => Solved(solver with { Strength = (float)strength }, binned, network, restoration.Workers, own));
    }

    private int SettleBinning(Restoration restoration, bool inColour, string model, FilterContext context)
    {
        if (restoration.IsVolume || inColour)
        {
            if (Binning > 1)
                context.Ignore(inColour ? $"on the colour model {model}" : "on a volume", "binning");
            return 1;
        }

        int bin = Binning ?? (Models.IsFirstScience(model) ? 1 : BinnedScene.Choose(restoration.Sharpest));
        if (Binning is null && bin > 1)
            context.Resolve("binning", bin, "from the PSF");
        return bin;
    }

    private static Solution Solved(FastBRed solver, PoissonProblem problem, Network network, Workers workers, Watcher? watcher)
    {
        if (network.Model.SeesNeighbours)
        {
            float share = problem.Psf.FocusShare;
            var prior = new SlicePrior(network, share, wraps: problem.Operator.Scene == problem.Operator.Data) { CurbsSpeckle = true };
            return (solver with { Strength = solver.Strength * share * SlicePrior.Strength }).Solve(problem with { Worth = share }, prior, workers,
                watcher);
        }

        solver = solver with { Strength = solver.Strength * network.Model.StrengthUnder(problem.Psf) };
        return problem.Worth != 1 ? solver.Solve(problem, new ScaledPrior(network, problem.Worth), workers, watcher)
            : network is TorchPotential device ? solver.SolveOnDevice(problem, device, watcher)
            : solver.Solve(problem, problem.Psf.Depth > 1 ? new VolumePrior(network) : network, workers, watcher);
    }

    // The guides' own neighbours would use up a short reach, and leave no photons to pool.
    private Neighbourhood? Neighbours(FrameInfo info, FilterContext context) =>
        Reach.Of(info, Stack.Most, hasNetwork: Stack.Most is null or > Reach.NetworkSteps + 1, context) is { PooledSteps: > 0 } reach
            ? new Neighbourhood(reach, new CountDenoisers(Network, null, context).For(reach))
            : null;

    private Frame AsInThePaper(Frame input, FilterContext context)
    {
        if (double.IsNaN(Strength))
            throw new BadInputException("--strength auto belongs to b-red-fast; give a number");

        // paper-deblur counts on the light of three colours, so other frames do better with the plain denoiser.
        var (model, name) = Network.Choose(Models.Paper, input.Info.Channels == 3 ? ModelPurpose.Deblur : ModelPurpose.Denoise, context);
        string method = Method == Method.BRed ? "b-red" : "b-pnp";
        ModelShelf.Require(model, name, method, model.Purpose, Geometry.Burg.Name, true, "give paper, or change --method");
        Network network = Network.Start(model, context);
        Layers.Obstacle = method;
        context.Ignore($"on {method}, which takes each plane alone", "neighbours");
        if (Binning > 1)
            context.Ignore($"on {method}", "binning");
        Restoration restoration = Problem.Prepare(
            input, Layers, context, new SolverNeeds(model.Channels > 1, Network.BytesPerValue(model)) { MapsErrors = Error is not null });
        PaperSolver solver = Paper.Settle(this, restoration.Peak(Paper.Peak), context);
        return restoration.Solve((problem, watcher) =>
        {
            Solution solution = solver.Solve(problem, network.AtLevel, restoration.Workers, watcher);
            if (solution.Scene.Count(count => count >= 0.999 * solver.Peak * solver.Box) > 0.05 * solution.Scene.Length)
                context.Warn("more than a twentieth of the result is at the top of the box; raise --peak or --box unless the scene is white there");
            return solution;
        });
    }
}
