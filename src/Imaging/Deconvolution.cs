using Faint.Bregman.Operators;
using Faint.Bregman.Solvers;
using Faint.Imaging.Cameras;
using Faint.Imaging.Psfs;

namespace Faint.Imaging;

/// <summary>Solves one problem, and tells <paramref name="watcher"/> of each iteration.</summary>
public delegate Solution PoissonSolver(PoissonProblem problem, Watcher watcher);

/// <summary>
/// All that a deconvolution filter needs beside its solver: the parameters, for use as a <see cref="ParameterGroupAttribute"/>,
/// and the way from a frame to photon problems and back.
/// </summary>
public sealed class Deconvolution
{
    // What b-red-fast holds at its peak, with room for the collector. The other solvers hold less.
    private const int BytesPerPixel = 260;

    /// <summary>The PSF and the borders.</summary>
    [ParameterGroup]
    public BlurOptions Blur { get; } = new() { Psf = null! };

    /// <summary>The gain, offset and read noise.</summary>
    [ParameterGroup]
    public CameraOptions Camera { get; } = new();

    /// <summary>In ADU, as the frame shows it.</summary>
    [Parameter("The light that adds to the blurred scene, as the frame shows it. Estimated when absent; the result includes it.", Unit = "ADU")]
    public FrameOrNumber? Background { get; set; }

    /// <summary>The restored frame, in the input's units. Each plane is solved when it is read.</summary>
    public Frame Apply(Frame input, FilterContext context, PoissonSolver solve)
    {
        FrameInfo info = input.Info;
        var shape = new Shape(info.Width, info.Height);
        IReadOnlyList<Kernel> kernels = Psf.Resolve(Blur.Psf, Blur.PsfCentre, info, context);
        NoiseModel camera = Camera.Resolve(input, context);
        var backgrounds = new Backgrounds(Background, input, camera, context);
        int overlap = 48 + 3 * kernels.Max(kernel => kernel.Reach(0.99));
        List<Tile> tiles = Tiling.Plan(shape, overlap, Blur.Boundary == Boundary.Periodic, BytesPerPixel, context.Memory);
        var workers = new Workers(context.Threads, context.Cancellation);
        return input.With(info with { Noise = camera }).Map((plane, index) =>
        {
            float[] counts = camera.ToCounts(plane), background = backgrounds.Of(index, counts);
            var tally = new Tally(index, plane);

            // With no light above the background the answer is the background, which a solver would only approach.
            if (!counts.Where((count, i) => count > background[i]).Any())
                return camera.ToValues(Finish(new float[counts.Length], counts, background));
            foreach (var (number, tile) in tiles.Index())
            {
                var data = new PoissonTerm(tile.Cut(counts, shape), tile.Cut(background, shape));
                var blur = new Blur(kernels[index % info.Channels], tile.Shape, tiles.Count == 1 ? Blur.Boundary : Boundary.Open, workers);
                Solution solution = solve(
                    PoissonProblem.Deblurring(blur, data), (done, _) => context.Progress((index + (number + done) / tiles.Count) / info.Planes));
                var light = new float[tile.Shape.Length];
                blur.Apply(solution.Scene, light);
                tally.Add(solution, data.ReducedChiSquare(light));
                tile.Paste(camera.ToValues(Finish(blur.Crop(solution.Scene), tile.Cut(counts, shape), tile.Cut(background, shape))), plane, shape);
                Reclaim.After(tile.Shape);
            }

            context.Record(tally.Report(plane, context));
            return plane;
        });
    }

    private static float[] Finish(float[] scene, float[] counts, float[] background)
    {
        for (int i = 0; i < scene.Length; i++)
            scene[i] = float.IsNaN(counts[i]) ? float.NaN : scene[i] + background[i];
        return scene;
    }
}
