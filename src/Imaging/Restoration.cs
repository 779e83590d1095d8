using Faint.Bregman.Operators;
using Faint.Bregman.Solvers;
using Faint.Imaging.Cameras;
using Faint.Imaging.Measuring;
using Faint.Imaging.Modelling;
using Faint.Imaging.Psfs;
using Faint.Imaging.Rendering;

namespace Faint.Imaging;

/// <summary>The way from one frame to photon problems, tile by tile, and from their solutions back to the frame's units.</summary>
public sealed class Restoration
{
    private const int TrialValues = 256 * 256;
    private readonly FilterContext context;
    private readonly Exposure exposure;
    private readonly PlaneGroups groups;
    private readonly Measurer measurer;
    private readonly ForwardModel model;
    private readonly Outputs outputs;
    private readonly TileLoop tiles;

    internal Restoration(Deconvolution options, Frame input, FilterContext context, bool inColour, int extraBytes)
    {
        this.context = context;
        Workers = new Workers(context.Threads, context.Cancellation);
        IReadOnlyList<Kernel> kernels = options.Blur.Resolve(input, context);
        exposure = options.Camera.Expose(input, context);
        FrameInfo info = exposure.Frame.Info;
        if (exposure.IsMosaic)
            kernels = [.. Enumerable.Repeat(KernelShapes.EveryOther(kernels[0]), info.Channels)];
        IsVolume = kernels[0].Depth > 1;
        groups = IsVolume ? PlaneGroups.Volumes(info) : inColour ? PlaneGroups.Colours(info) : PlaneGroups.Apart(info);

        bool isPicture = !IsVolume && groups.Shape.Channels > 1;
        var observer = new Observer(exposure, groups);
        var backgrounds = new Backgrounds(options.Background, observer, estimates: !isPicture, context);
        measurer = new Measurer(observer, backgrounds, context) { Sharpest = options.KeepOutliers || isPicture ? null : kernels };
        outputs = new Outputs(options, exposure, context);
        model = new ForwardModel(kernels, options.Blur.Boundary, Workers);
        if (options.Blur.GivenBoundary is null && !IsVolume)
            PeriodicEdges.Hint(exposure, context);

        // The counts and the result, the bit of each weight, and whatever else is as large: a volume waits for those of other channels.
        bool[] also = [backgrounds.HasMaps, options.Camera.Variance is not null, options.Residual is not null, outputs.Reference is not null];
        int held = 9 + 4 * (also.Count(needed => needed) + (IsVolume ? info.Channels - 1 : exposure.IsMosaic ? 8 : 0));
        tiles = new TileLoop(groups, model.Tiling(groups.Shape, held, extraBytes), context);
        tiles.Reclaim(groups.Shape);
    }

    /// <summary>The threads and the cancellation that the host allows.</summary>
    public Workers Workers { get; }

    /// <summary>Whether the PSF has depth, so that a problem's channels are the slices of a volume.</summary>
    public bool IsVolume { get; }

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
        Measurement measured = measurer.Measure(groups.Spread(1).Single());
        return model.Pose(measured, Brightness.BrightestTile(measured.Seen, TrialValues)).Problem;
    }

    /// <summary>The restored frame, in the input's units. Each plane is solved when it is read.</summary>
    public Frame Solve(PoissonSolver solve) => exposure.Finish(groups.Map(exposure.Frame.Info, group =>
    {
        Measurement measured = measurer.Measure(group);
        var renderer = new Renderer(measured, groups, outputs);
        tiles.Run(group, (tile, progress) =>
        {
            TileProblem posed = model.Pose(measured, tile);
            tiles.Reclaim(tile.Shape);

            // With no light above the background the answer is the background, which a solver would only approach.
            Solution solution = !measured.HasLight(tile) ? new Solution(new float[posed.Operator.Scene.Length], [], 0, StopReason.Stationary)
                : solve(posed.Problem, (done, reached, scene) =>
                {
                    renderer.Watch(posed, scene);
                    context.Reached(reached.Objective);
                    progress(done);
                });
            tiles.Reclaim(tile.Shape);
            renderer.Add(posed, solution);
        });
        return renderer.Finish(context);
    }));
}
