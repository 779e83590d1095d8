using Faint.Bregman.Operators;
using Faint.Bregman.Solvers;
using Faint.Imaging.Cameras;
using Faint.Imaging.Measuring;
using Faint.Imaging.Measuring.Points;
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
    private readonly FramePsf psf;
    private readonly Observer observer;
    private readonly Measurer measurer;
    private readonly PointAtlas? atlas;
    private readonly ForwardModel model;
    private readonly Outputs outputs;
    private readonly TileLoop tiles;
    private readonly bool hasSciencePrior;

    internal Restoration(Deconvolution options, PointOptions? points, Frame input, FilterContext context, bool inColour, int extraBytes)
    {
        this.context = context;
        Workers = new Workers(context.Threads, context.Cancellation);

        // A PSF that is given is looked at first, since a fault in it is the one to hear of.
        bool fromStars = PsfOptions.IsMeasuredFromStars(options.Blur.Psf, input.Info, context);
        IReadOnlyList<Kernel>? given = fromStars ? null : options.Blur.Details.Kernels(options.Blur.Psf, input, context);
        IsVolume = given?[0].Depth > 1;
        bool seeksPoints = points?.AreSought(IsVolume, context) == true;
        hasSciencePrior = points is { Obstacle: null } && !IsVolume;
        exposure = options.Camera.Expose(input, context, inColour && !IsVolume);
        psf = given is null ? new FramePsf(exposure, points is { Obstacle: null } ? points.Field.Order : 0, context) : new FramePsf(given, exposure);
        FrameInfo info = exposure.Frame.Info;
        groups = IsVolume ? PlaneGroups.Volumes(info) : inColour ? PlaneGroups.Colours(info) : PlaneGroups.Apart(info);

        bool isPicture = !IsVolume && groups.Shape.Channels > 1;
        observer = new Observer(exposure, groups) { KeepsOutliers = options.KeepOutliers || isPicture };
        measurer = new Measurer(observer, observer.KeepsOutliers ? null : psf.Sharpest, options.Background, estimates: !isPicture, context);
        model = new ForwardModel(psf, exposure.Bands, options.Blur.Boundary, Workers);
        if (options.Blur.GivenBoundary is null && !IsVolume)
            PeriodicEdges.Hint(exposure, context);

        // The counts and the result, the bit of each weight, and whatever else is as large: a volume waits for those of other channels.
        bool[] also = [measurer.Backgrounds.HasMaps, exposure.IsWeighted, options.Reference is not null];
        int held = 9 + 4 * (also.Count(needed => needed) + (IsVolume ? info.Channels - 1 : exposure.IsMosaic ? 8 : 0));
        tiles = new TileLoop(groups, model.Tiling(groups.Shape, held, extraBytes + (exposure.IsCorrelated ? Whitening.BytesPerValue : 0)), context);
        tiles.Reclaim(groups.Shape);

        atlas = seeksPoints ? new PointAtlas(measurer, observer, psf, tiles, context) : null;
        bool hasPoints = atlas?.Sample() == true;

        // A lone plane's background goes into the history, so it is settled before the plane is read.
        if (hasPoints && info.Planes == 1)
            Measure(groups.Holding(0));
        Resolution resolution = points is null ? new Resolution(0, 0) : Resolution.Settle(points.Resolution, hasPoints, psf, exposure.Pitch, context);
        outputs = new Outputs(options, points, resolution, exposure, context);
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
        Measurement measured = Measure(groups.Spread(1).Single());
        return model.Pose(measured, Brightness.BrightestTile(measured.Seen, TrialValues), pointsAreFree: false).Problem;
    }

    /// <summary>The restored frame, in the input's units. Each plane is solved when it is read.</summary>
    public Frame Solve(PoissonSolver solve) => outputs.Finish(groups.Map(exposure.Frame.Info, group =>
    {
        Measurement measured = Measure(group);
        var renderer = new Renderer(measured, observer, outputs, Workers);
        tiles.Run(group, (tile, progress) =>
        {
            TileProblem posed = model.Pose(measured, tile);
            tiles.Reclaim(tile.Shape);

            // With no light above the background the answer is the background, which a solver would only approach.
            Solution solution = !measured.HasLight(tile) ? new Solution(new float[posed.Operator.Scene.Length], [], 0, StopReason.Stationary)
                : solve(model.ForSolver(posed, measured.Seen, hasSciencePrior), (done, reached, scene) =>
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

    private Measurement Measure(PlaneGroup group)
    {
        tiles.Reclaim(groups.Shape);
        Measurement measured = measurer.Measure(group);
        measured = measured with { Points = atlas?.Of(measured) };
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
