using Faint.Bregman.Operators;
using Faint.Bregman.Solvers;
using Faint.Imaging.Cameras;
using Faint.Imaging.Psfs;

namespace Faint.Imaging;

/// <summary>The way from one frame to photon problems, tile by tile, and from their solutions back to the frame's units.</summary>
public sealed class Restoration
{
    // What b-red-fast holds at its peak, with room for the collector. The other solvers hold less.
    private const int BytesPerValue = 260, TrialValues = 256 * 256;
    private readonly Deconvolution options;
    private readonly Exposure exposure;
    private readonly FilterContext context;
    private readonly IReadOnlyList<Kernel> kernels;
    private readonly Backgrounds backgrounds;
    private readonly Truth? truth;
    private readonly PlaneGroups groups;
    private readonly List<Tile> tiles;
    private readonly bool inColour;

    internal Restoration(Deconvolution options, Frame input, FilterContext context, bool inColour)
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

        // A volume's scene has a few more slices than its data, and its FFT as many more as the PSF is deep.
        int overlap = (IsVolume ? 24 : 48) + (IsVolume ? 1 : 3) * kernels.Max(kernel => kernel.Reach(0.99));
        int bytes = IsVolume ? (BytesPerValue * (info.Slices + 6) + 16 * kernels.Max(kernel => kernel.Depth)) / info.Slices : BytesPerValue;
        tiles = Tiling.Plan(groups.Shape, overlap, options.Blur.Boundary == Boundary.Periodic, bytes, context.Memory);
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
            ? Brightness.Highlight(new Shape(groups.Shape.Width, groups.Shape.Height * groups.Shape.Channels), seen.Counts) - seen.Background.Min()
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
                          select new Tile(x, y, new Shape(width, height, shape.Channels), .., ..)).MaxBy(
                              tile => Tally.Flux(tile.Cut(seen.Counts, shape)))!;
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
            Observation seen = Observe(group, values);
            var tally = new Tally(group.Planes[0], values, truth?.Peak, seen.Figures);
            float[]? residual = residuals.Start(values.Length), answer = truth is null ? null : groups.Join(group, (plane, _) => truth.Counts(plane));
            foreach (var (number, tile) in tiles.Index())
            {
                PoissonProblem problem = Problem(group, seen, tile);
                var blur = (Blur)problem.Operator;
                float[] counts = tile.Cut(seen.Counts, groups.Shape), background = tile.Cut(seen.Background, groups.Shape);
                List<double> errors = [];

                // With no light above the background the answer is the background, which a solver would only approach.
                Solution solution = !counts.Where((count, i) => count > background[i]).Any()
                    ? new Solution(new float[blur.Scene.Length], [], 0, StopReason.Stationary)
                    : solve(problem, (done, scene) =>
                    {
                        if (answer is not null)
                            errors.Add(truth!.SquaredError(Finish(blur.Crop(scene()), counts, background), tile, answer, groups.Shape));
                        context.Progress(groups.Done(group, (number + done) / tiles.Count));
                    });
                var light = new float[tile.Shape.Length];
                blur.Apply(solution.Scene, light);
                tally.Add(solution, problem.Data.ReducedChiSquare(light), errors);
                if (residual is not null)
                    tile.Paste(problem.Data.Residuals(light), residual, groups.Shape);
                tile.Paste(Camera.ToValues(Finish(blur.Crop(solution.Scene), counts, background)), values, groups.Shape);
                Reclaim.After(tile.Shape);
            }

            residuals.Keep(group, residual);
            context.Record(tally.Report(values, context));
            return values;
        }));
    }

    private static float[] Finish(float[] scene, float[] counts, float[] background)
    {
        for (int i = 0; i < scene.Length; i++)
            scene[i] = float.IsNaN(counts[i]) ? float.NaN : scene[i] + background[i];
        return scene;
    }

    private float[] Read(PlaneGroup group) => groups.Join(group, (plane, _) => exposure.Frame.ReadPlane(plane));

    private PoissonProblem Problem(PlaneGroup group, Observation seen, Tile tile)
    {
        Kernel[] own = [.. group.Planes.Select(plane => kernels[plane % kernels.Count])];
        var blur = new Blur(own, tile.Shape, tile.Shape == groups.Shape ? options.Blur.Boundary : Boundary.Open, Workers);
        var data = new PoissonTerm(
            tile.Cut(seen.Counts, groups.Shape), tile.Cut(seen.Background, groups.Shape), tile.Cut(seen.Weights, groups.Shape));
        return PoissonProblem.Deblurring(blur, data);
    }

    private Observation Observe(PlaneGroup group, float[] values)
    {
        Dictionary<string, double> figures = new() { ["outlier-pixels"] = 0 };
        float[] counts = Camera.ToCounts(values), background = backgrounds.Of(group, counts);
        float[] weights = groups.Join(group, (plane, place) =>
        {
            float[] own = exposure.Weights(plane, values.AsSpan(place), figures);
            if (options.KeepOutliers || inColour)
                return own;
            List<int> found = Outliers.Find(
                groups.Shape with { Channels = 1 }, counts.AsSpan(place), background.AsSpan(place), own, kernels[plane % kernels.Count]);
            if (found.Count > 10 + 0.02 * own.Length)
            {
                context.Warn("too many pixels are sharper than the PSF allows to be cosmic rays, so they were kept; "
                    + "check the PSF's width and the gain");
                return own;
            }

            figures["outlier-pixels"] += found.Count;
            found.ForEach(i => own[i] = 0);
            return own;
        });
        return new Observation(counts, background, weights, figures);
    }

    private sealed record Observation(float[] Counts, float[] Background, float[] Weights, Dictionary<string, double> Figures);
}
