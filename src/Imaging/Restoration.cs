using Faint.Bregman.Operators;
using Faint.Bregman.Solvers;
using Faint.Imaging.Cameras;
using Faint.Imaging.Measuring;
using Faint.Imaging.Measuring.Points;
using Faint.Imaging.Modelling;
using Faint.Imaging.Neighbours;
using Faint.Imaging.Psfs;
using Faint.Imaging.Rendering;

namespace Faint.Imaging;

/// <summary>The way from one frame to photon problems, tile by tile, and from their solutions back to the frame's units.</summary>
public sealed class Restoration
{
    private const int TrialValues = 256 * 256;

    // Finds the haze for solvers that have no prior for volumes. Bins have photons enough to need none.
    private static readonly RichardsonLucy PlainSolver = new() { Iterations = 60 };
    private readonly FilterContext context;
    private readonly Exposure exposure;
    private readonly PlaneGroups groups;
    private readonly FramePsf psf;
    private readonly Observer observer;
    private readonly Measurer measurer;
    private readonly PointAtlas? atlas;
    private readonly SpotAtlas? spots;
    private readonly StackDenoiser? neighbours;
    private readonly VolumeModel? volume;
    private readonly ForwardModel model;
    private readonly Outputs outputs;
    private readonly TileLoop tiles;
    private readonly bool hasSciencePrior, knowsVolumes;

    internal Restoration(Deconvolution options, PointOptions? points, Frame input, FilterContext context, SolverNeeds needs)
    {
        var (inColour, extraBytes) = needs;
        extraBytes += needs.MapsErrors ? ErrorMap.BytesPerValue : 0;
        knowsVolumes = needs.KnowsVolumes;
        this.context = context;
        Workers = new Workers(context.Threads, context.Cancellation);

        // A PSF that is given is looked at first, since a fault in it is the one to hear of.
        bool fromStars = PsfOptions.IsMeasuredFromStars(options.Blur.Psf, input.Info, context);
        IReadOnlyList<Kernel>? given = fromStars ? null : options.Blur.Details.Kernels(options.Blur.Psf, input, context, restores: true);
        IsVolume = given?[0].Depth > 1;
        bool seeksPoints = points?.AreSought(context) == true;
        hasSciencePrior = points is { Obstacle: null } && !IsVolume;
        exposure = options.Camera.Expose(input, context, inColour && !IsVolume);
        psf = given is null ? new FramePsf(exposure, points is { Obstacle: null } ? points.Field.Order : 0, context) : new FramePsf(given, exposure);
        FrameInfo info = exposure.Frame.Info;
        groups = IsVolume ? PlaneGroups.Volumes(info) : inColour ? PlaneGroups.Colours(info) : PlaneGroups.Apart(info);

        bool isPicture = !IsVolume && groups.Shape.Channels > 1;
        observer = new Observer(exposure, groups) { KeepsOutliers = options.KeepOutliers || isPicture };
        measurer = new Measurer(observer, observer.KeepsOutliers ? null : psf.Sharpest, options.Background, estimates: !isPicture, context);
        volume = IsVolume ? new VolumeModel(psf.Kernels, groups.Shape, options.Blur.Boundary, knowsVolumes, Workers) : null;
        model = new ForwardModel(psf, exposure.Bands, options.Blur.Boundary, volume, Workers);
        Neighbourhood? near = IsVolume ? null : needs.Neighbours(info);
        if (options.Blur.GivenBoundary is null && !IsVolume)
            PeriodicEdges.Hint(exposure, context);

        // The counts and the result, the bit of each weight, and whatever else is as large: a volume waits for those of other channels.
        bool[] also = [measurer.Backgrounds.HasMaps, exposure.IsWeighted, options.Reference is not null];
        int held = 9 + 4 * (also.Count(needed => needed) + (IsVolume ? info.Channels - 1 : exposure.IsMosaic ? 8 : 0));
        held += near?.Reach.HeldBytes ?? 0;
        tiles = new TileLoop(groups, model.Tiling(groups.Shape, held, extraBytes + (exposure.IsCorrelated ? Whitening.BytesPerValue : 0)), context);
        tiles.Reclaim(groups.Shape);

        neighbours = near is null ? null : new StackDenoiser(observer, near.Reach, tiles, near.Denoise, context);
        atlas = seeksPoints && !IsVolume ? new PointAtlas(measurer, observer, psf, tiles, context) : null;
        spots = seeksPoints && IsVolume ? new SpotAtlas(measurer, observer, psf.Kernels, tiles, context.Cancellation) : null;
        bool hasPoints = (atlas?.Sample() ?? spots?.Sample()) == true;

        // A lone plane's background goes into the history, so it is settled before the plane is read.
        if (hasPoints && info.Planes == 1)
            Measure(groups.Holding(0));
        Resolution resolution = points is null ? new Resolution(0, 0) : Resolution.Settle(points.Resolution, hasPoints, psf, exposure.Pitch, context);
        outputs = new Outputs(options, points, hasPoints, resolution, exposure, context) { Error = needs.MapsErrors ? new(exposure, context) : null };
        if (context.ShowsOutputs)
            context.Attach("psf", PsfImage.Of([.. Enumerable.Range(0, input.Info.Channels).Select(psf.InMiddle)], input.Info));
        tiles.Reclaim(groups.Shape);
    }

    /// <summary>The threads and the cancellation that the host allows.</summary>
    public Workers Workers { get; }

    /// <summary>Whether the PSF has depth, so that a problem's channels are the slices of a volume.</summary>
    public bool IsVolume { get; }

    /// <summary>Each channel's PSF, where it is at its sharpest.</summary>
    internal IReadOnlyList<Kernel> Sharpest => psf.Sharpest;

    /// <summary>The count that the scene's brightest part has: the given one, or else an estimate that the context is told of.</summary>
    public double Peak(double? given)
    {
        if (given is double peak)
            return peak;
        peak = Math.Round(Math.Max(groups.Spread(3).Max(group => Brightness.AboveSky(measurer.Measure(group))), 0.1), 1);
        context.Resolve("peak", peak, "estimated");
        return peak;
    }

    /// <summary>A small problem from the brightest part of the frame's middle plane, to try settings on.</summary>
    public PoissonProblem Trial()
    {
        Measurement measured = WithHaze(Measure(groups.Spread(1).Single()), null);
        return model.Pose(measured, Brightness.BrightestTile(measured.Seen, TrialValues), pointsAreFree: false).Problem;
    }

    /// <summary>The restored frame, in the input's units. Each plane is solved when it is read.</summary>
    public Frame Solve(PoissonSolver solve) => outputs.Finish(groups.Map(exposure.Frame.Info, group =>
    {
        Measurement measured = WithHaze(Measure(group), knowsVolumes ? solve : null);
        PooledPlane? pooled = neighbours?.Pool(group.Planes[0]);
        var renderer = new Renderer(measured, observer, outputs, Workers);
        tiles.Run(group, (tile, progress) =>
        {
            TileProblem posed = model.Pose(measured, tile);
            PoissonProblem problem = pooled?.Deepen(posed.Problem, measured.Seen, tile) ?? posed.Problem;
            Solution solution = Pass(0, problem);
            renderer.Add(posed, solution);
            if (outputs.Error is not null)
                renderer.AddErrors(posed, solution, Repeats());

            IEnumerable<Solution> Repeats()
            {
                float[] means = problem.Means(solution);
                float[] weights = pooled is null ? measured.Seen.Weights(tile) : tile.Cut(pooled.Depth, groups.Shape);
                PoissonTerm data = problem.Data;
                for (int repeat = 1; repeat <= ErrorMap.Repeats; repeat++)
                {
                    float[] counts = ErrorMap.Redraw(measured.Seen, tile, data.Counts, means, weights, repeat);
                    yield return Pass(repeat, problem with { Data = new PoissonTerm(counts, data.Background, data.Weights) });
                }
            }

            Solution Pass(int number, PoissonProblem own)
            {
                // With no light above the background the answer is the background, which a solver would only approach.
                if (number == 0 && !measured.HasLight(tile))
                    return new Solution(new float[posed.Operator.Scene.Length], [], 0, StopReason.Stationary);
                tiles.Reclaim(tile.Shape);
                Solution solved = solve(model.ForSolver(own, measured.Seen, hasSciencePrior), (done, reached, scene) =>
                {
                    if (number == 0)
                    {
                        renderer.Watch(posed, scene);
                        context.Reached(reached.Objective);
                    }

                    progress((number + done) / (outputs.Error is null ? 1 : 1 + ErrorMap.Repeats));
                });
                tiles.Reclaim(tile.Shape);
                return solved;
            }
        });
        return renderer.Finish(context);
    }));

    private Measurement WithHaze(Measurement measured, PoissonSolver? solve)
    {
        if (volume is null)
            return measured;
        tiles.Reclaim(groups.Shape);
        solve ??= (problem, watcher) => PlainSolver.Solve(problem, Workers, watcher);
        Haze? haze = volume.HazeOf(measured, problem => solve(problem, (_, _, _) => context.Cancellation.ThrowIfCancellationRequested()));
        tiles.Reclaim(groups.Shape);
        return measured with { Haze = haze };
    }

    private Measurement Measure(PlaneGroup group)
    {
        tiles.Reclaim(groups.Shape);
        Measurement measured = measurer.Measure(group);
        measured = measured with { Points = atlas?.Of(measured), Spots = spots?.Of(measured.Seen) };
        if (measured.Spots is not null)
            measured.Seen.Figures["points"] = measured.Spots.Count;
        foreach (var (name, value) in psf.Figures(group.Planes[0] % psf.Kernels.Count))
            measured.Seen.Figures[name] = value;
        if (measured.Points is not PlanePoints points)
            return measured;
        measured.Seen.Figures["points"] = points.Sources.Count;
        if (points.Sources.Count == 0)
            return measured;
        tiles.Reclaim(groups.Shape);
        float[] starlight = Starlight.On(Tile.At(0, 0, groups.Shape), points, Workers);
        return measured with { Sky = measurer.Backgrounds.UnderStars(measured, starlight) };
    }
}
