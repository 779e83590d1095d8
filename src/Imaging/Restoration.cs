using Faint.Bregman.Operators;
using Faint.Bregman.Solvers;
using Faint.Imaging.Cameras;
using Faint.Imaging.Psfs;

namespace Faint.Imaging;

/// <summary>The way from one frame to photon problems, tile by tile, and from their solutions back to the frame's units.</summary>
public sealed class Restoration
{
    // What b-red-fast holds at its peak, with room for the collector. The other solvers hold less.
    private const int BytesPerValue = 260;
    private readonly Frame input;
    private readonly FilterContext context;
    private readonly IReadOnlyList<Kernel> kernels;
    private readonly Boundary boundary;
    private readonly NoiseModel camera;
    private readonly Backgrounds backgrounds;
    private readonly Truth? truth;
    private readonly PlaneGroups groups;
    private readonly List<Tile> tiles;

    internal Restoration(Deconvolution options, Frame input, FilterContext context, bool inColour)
    {
        (this.input, this.context, boundary, Workers) = (input, context, options.Blur.Boundary, new Workers(context.Threads, context.Cancellation));
        groups = inColour ? PlaneGroups.Colours(input.Info) : PlaneGroups.Apart(input.Info);
        kernels = Psf.Resolve(options.Blur.Psf, options.Blur.PsfCentre, input.Info, context);
        camera = options.Camera.Resolve(input, context);
        backgrounds = new Backgrounds(options.Background, input, camera, estimates: !inColour, context);
        truth = options.Reference is null ? null : new Truth(options.Reference, input, camera, context);
        int overlap = 48 + 3 * kernels.Max(kernel => kernel.Reach(0.99));
        tiles = Tiling.Plan(groups.Shape, overlap, boundary == Boundary.Periodic, BytesPerValue, context.Memory);
    }

    /// <summary>The threads and the cancellation that the host allows.</summary>
    public Workers Workers { get; }

    /// <summary>The count that the scene's brightest part has: the given one, or else an estimate that the context is told of.</summary>
    public double Peak(double? given)
    {
        if (given is double peak)
            return peak;
        peak = Enumerable.Range(0, Math.Min(input.Info.Planes, 6)).Max(index =>
        {
            float[] counts = camera.ToCounts(input.ReadPlane(index * (input.Info.Planes / Math.Min(input.Info.Planes, 6))));
            return Brightness.Highlight(groups.Shape with { Channels = 1 }, counts) - backgrounds.Of(index, counts).Min();
        });
        peak = Math.Round(Math.Max(peak, 0.1), 1);
        context.Resolve("peak", peak, "estimated");
        return peak;
    }

    /// <summary>The restored frame, in the input's units. Each plane is solved when it is read.</summary>
    public Frame Solve(PoissonSolver solve) => groups.Map(input.With(input.Info with { Noise = camera }), (group, values) =>
    {
        Shape shape = groups.Shape;
        float[] counts = camera.ToCounts(values);
        float[] background = groups.Join(group, (plane, place) => backgrounds.Of(plane, counts[place]));

        // With no light above the background the answer is the background, which a solver would only approach.
        if (!counts.Where((count, i) => count > background[i]).Any())
            return camera.ToValues(Finish(new float[counts.Length], counts, background));

        var tally = new Tally(group.Planes[0], values, truth?.Peak);
        float[]? answer = truth is null ? null : groups.Join(group, (plane, _) => truth.Counts(plane));
        Kernel[] own = [.. group.Planes.Select(plane => kernels[plane % input.Info.Channels])];
        foreach (var (number, tile) in tiles.Index())
        {
            float[] tileCounts = tile.Cut(counts, shape), tileBackground = tile.Cut(background, shape);
            var data = new PoissonTerm(tileCounts, tileBackground);
            var blur = new Blur(own, tile.Shape, tiles.Count == 1 ? boundary : Boundary.Open, Workers);
            List<double> errors = [];
            Solution solution = solve(PoissonProblem.Deblurring(blur, data), (done, scene) =>
            {
                if (answer is not null)
                    errors.Add(truth!.SquaredError(Finish(blur.Crop(scene()), tileCounts, tileBackground), tile, answer, shape));
                context.Progress(groups.Done(group, (number + done) / tiles.Count));
            });
            var light = new float[tile.Shape.Length];
            blur.Apply(solution.Scene, light);
            tally.Add(solution, data.ReducedChiSquare(light), errors);
            tile.Paste(camera.ToValues(Finish(blur.Crop(solution.Scene), tileCounts, tileBackground)), values, shape);
            Reclaim.After(tile.Shape);
        }

        context.Record(tally.Report(values, context));
        return values;
    });

    private static float[] Finish(float[] scene, float[] counts, float[] background)
    {
        for (int i = 0; i < scene.Length; i++)
            scene[i] = float.IsNaN(counts[i]) ? float.NaN : scene[i] + background[i];
        return scene;
    }
}
