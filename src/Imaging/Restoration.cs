using Faint.Bregman.Operators;
using Faint.Bregman.Solvers;
using Faint.Imaging.Cameras;
using Faint.Imaging.Psfs;

namespace Faint.Imaging;

/// <summary>The way from one frame to photon problems, tile by tile, and from their solutions back to the frame's units.</summary>
public sealed class Restoration
{
    // What b-red-fast holds for each value of the scene and of the FFT's grid. The other solvers hold less.
    private const int SceneBytes = 92, GridBytes = 13, TrialValues = 256 * 256, LargestSimulation = 4096 * 4096;
    private readonly Deconvolution options;
    private readonly Exposure exposure;
    private readonly FilterContext context;
    private readonly IReadOnlyList<Kernel> kernels;
    private readonly Backgrounds backgrounds;
    private readonly Truth? truth;
    private readonly PlaneGroups groups;
    private readonly List<Tile> tiles;
    private readonly Boundary boundary;
    private readonly bool inColour;

    internal Restoration(Deconvolution options, Frame input, FilterContext context, bool inColour, int extraBytes)
    {
        (this.options, this.context, Workers) = (options, context, new Workers(context.Threads, context.Cancellation));
        kernels = options.Blur.Resolve(input, context);
        exposure = options.Camera.Expose(input, context);
        FrameInfo info = exposure.Frame.Info;
        if (exposure.IsMosaic)
            kernels = [.. Enumerable.Repeat(KernelShapes.EveryOther(kernels[0]), info.Channels)];
        (IsVolume, this.inColour) = (kernels[0].Depth > 1, inColour && kernels[0].Depth == 1);
        groups = IsVolume ? PlaneGroups.Volumes(info) : inColour ? PlaneGroups.Colours(info) : PlaneGroups.Apart(info);
        backgrounds = new Backgrounds(options.Background, exposure, groups, estimates: !this.inColour, context);
        truth = exposure.Beside(options.Reference, "reference") is Frame reference
            ? new Truth(reference.With(reference.Info with { IntegerBits = options.Reference!.Info.IntegerBits }), exposure.Frame, Camera, context)
            : null;

        boundary = options.Blur.GivenBoundary ?? Boundary.Open;
        if (options.Blur.GivenBoundary is null && !IsVolume && (long)info.Width * info.Height <= LargestSimulation
            && Seams.Join(groups.Shape with { Channels = 1 }, Camera.ToCounts(exposure.Frame.ReadPlane(0))))
        {
            boundary = Boundary.Periodic;
            context.Resolve("boundary", "periodic", "the opposite edges join, as after a circular blur");
        }

        tiles = PlanTiles(extraBytes);
        Reclaim.After(groups.Shape, context);
    }

    /// <summary>The threads and the cancellation that the host allows.</summary>
    public Workers Workers { get; }

    /// <summary>Whether the PSF has depth, so that a problem's channels are the slices of a volume.</summary>
    public bool IsVolume { get; }

    private NoiseModel Camera => exposure.Camera;

    /// <summary>The count that the scene's brightest part has: the given one, or else an estimate that the context is told of.</summary>
    public double Peak(double? given)
    {
        if (given is double peak)
            return peak;
        peak = groups.Spread(3).Max(group => Observe(group, Read(group)) is var seen
            ? Brightness.Highlight(new Shape(groups.Shape.Width, groups.Shape.Height * groups.Shape.Channels),
                seen.Counts) - (seen.Background.Map?.Min() ?? seen.Background.Level)
            : 0);
        peak = Math.Round(Math.Max(peak, 0.1), 1);
        context.Resolve("peak", peak, "estimated");
        return peak;
    }

    /// <summary>A small problem from the brightest part of the frame's middle plane, to try settings on.</summary>
    public PoissonProblem Trial()
    {
        PlaneGroup group = groups.Spread(1).Single();
        Observation seen = Observe(group, Read(group));
        Shape shape = groups.Shape;
        int side = Math.Max((int)Math.Sqrt(TrialValues / shape.Channels), 64), width = Math.Min(side, shape.Width),
            height = Math.Min(side, shape.Height);
        Tile brightest = (from y in Starts(shape.Height, height)
                          from x in Starts(shape.Width, width)
                          select Tile.At(x, y, new Shape(width, height, shape.Channels))).MaxBy(tile => Tally.Flux(tile.Cut(seen.Counts, shape)))!;
        return Problem(group, seen, brightest);

        static IEnumerable<int> Starts(int length, int part) =>
            Enumerable.Range(0, 2 * length / part).Select(i => Math.Min(i * part / 2, length - part)).Distinct();
    }

    /// <summary>The restored frame, in the input's units. Each plane is solved when it is read.</summary>
    public Frame Solve(PoissonSolver solve)
    {
        var residuals = new Residuals(exposure, options.Residual is not null, context);
        return exposure.Finish(groups.Map(exposure.Frame, (group, values) =>
        {
            double flux = Tally.Flux(values);
            Observation seen = Observe(group, values);
            var tally = new Tally(group.Planes[0], flux, truth?.Peak, seen.Figures);
            float[]? residual = residuals.Start(values.Length), answer = truth is null ? null : groups.Join(group, (plane, _) => truth.Counts(plane));
            Reclaim.After(groups.Shape, context);
            float[] result = tiles.Count == 1 ? values : new float[values.Length];
            foreach (var (number, tile) in tiles.Index())
            {
                Restore(tile, done => context.Progress(groups.Done(group, (number + done) / tiles.Count)));
                Reclaim.After(tile.Shape, context);
            }

            residuals.Keep(group, residual);
            context.Record(tally.Report(result, context));
            return result;

            void Restore(Tile tile, Action<double> progress)
            {
                PoissonProblem problem = Problem(group, seen, tile);
                var blur = (Blur)problem.Operator;
                List<double> errors = [];
                Reclaim.After(tile.Shape, context);

                // With no light above the background the answer is the background, which a solver would only approach.
                Solution solution = !seen.HasLight(tile) ? new Solution(new float[blur.Scene.Length], [], 0, StopReason.Stationary)
                    : solve(problem, (done, reached, scene) =>
                    {
                        if (answer is not null)
                            errors.Add(truth!.SquaredError(seen.Complete(tile, blur.Crop(scene())), tile, answer, groups.Shape));
                        context.Reached(reached.Objective);
                        progress(done);
                    });
                Reclaim.After(tile.Shape, context);
                var light = new float[tile.Shape.Length];
                blur.Apply(solution.Scene, light);
                tally.Add(solution, problem.Data.ReducedChiSquare(light), errors);
                if (residual is not null)
                    tile.Paste(problem.Data.Residuals(light), residual, groups.Shape);
                tile.Paste(Camera.ToValues(seen.Complete(tile, blur.Crop(solution.Scene))), result, groups.Shape);
            }
        }));
    }

    private List<Tile> PlanTiles(int extraBytes)
    {
        int reach = kernels.Max(kernel => kernel.Reach(0.99)), margin = 2 * Math.Min(reach, Blur.WidestMargin);
        int side = kernels.Max(kernel => Math.Max(kernel.Width, kernel.Height)), depth = kernels.Max(kernel => kernel.Depth);

        // The counts and the result, the bit of each weight, and whatever else is as large: a volume waits for those of other channels.
        bool[] also = [backgrounds.HasMaps, options.Camera.Variance is not null, options.Residual is not null, truth is not null];
        int held = 9 + 4 * (also.Count(needed => needed) + (IsVolume ? exposure.Frame.Info.Channels - 1 : exposure.IsMosaic ? 8 : 0));
        return new Tiling(groups.Shape, IsVolume ? 24 + reach : 48 + 3 * reach, held, Bytes)
        {
            OverlapInDepth = IsVolume ? 6 + 2 * kernels.Max(kernel => kernel.ReachInDepth(0.9)) : null,
            Periodic = boundary == Boundary.Periodic,
        }.Plan(context);

        double Bytes(Shape tile) =>
            (double)(SceneBytes + extraBytes) * (tile.Width + margin) * (tile.Height + margin) * (tile.Channels
                + (IsVolume ? 2 * Blur.DeepestMargin : 0))
            + (double)GridBytes * (tile.Width + side) * (tile.Height + side) * (tile.Channels + depth - 1);
    }

    private float[] Read(PlaneGroup group) => groups.Join(group, (plane, _) => exposure.Frame.ReadPlane(plane));

    private PoissonProblem Problem(PlaneGroup group, Observation seen, Tile tile)
    {
        Kernel[] own = [.. group.Planes.Select(plane => kernels[plane % kernels.Count])];
        return PoissonProblem.Deblurring(new Blur(own, tile.Shape, tile.Covers(groups.Shape) ? boundary : Boundary.Open, Workers), seen.Term(tile));
    }

    // The values become the counts, in place.
    private Observation Observe(PlaneGroup group, float[] values)
    {
        Shape flat = groups.Shape with { Channels = 1 };
        float[] counts = Camera.ToCounts(values);
        var seen = new Observation(groups.Shape, values, backgrounds.Of(group, counts)) { Figures = { ["outlier-pixels"] = 0 } };
        foreach (var (place, plane) in group.Planes.Index())
        {
            context.Cancellation.ThrowIfCancellationRequested();
            int start = place * flat.Length;
            float[] weights = exposure.Weights(plane, values.AsSpan(start, flat.Length), seen.Figures);
            Array.Copy(counts, start, values, start, flat.Length);
            List<int> found = options.KeepOutliers || inColour ? []
                : Outliers.Find(flat, counts, start, seen.Background, weights, kernels[plane % kernels.Count]);
            if (found.Count > 10 + 0.02 * weights.Length)
            {
                context.Warn(
                    "too many pixels are sharper than the PSF allows to be cosmic rays, so they were kept; check the PSF's width and the gain");
                found = [];
            }

            seen.Figures["outlier-pixels"] += found.Count;
            found.ForEach(i => weights[i] = 0);
            seen.Weigh(start, weights);
        }

        return seen;
    }
}
