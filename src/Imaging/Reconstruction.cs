using Faint.Bregman.Solvers;
using Faint.Imaging.Cameras;
using Faint.Imaging.Measuring;
using Faint.Imaging.Rendering;

namespace Faint.Imaging;

/// <summary>Solves for one tile. The solution's scene is the tile's light above the sky, with no margin, in counts for a pixel of the data.</summary>
/// <param name="shape">The tile's shape in the data.</param>
/// <param name="data">Its counts, sky and weights.</param>
/// <param name="pitch">The distance between its pixels, in those of the frame: 2 in a mosaic, and else 1.</param>
/// <param name="watcher">Is to be told of each iteration.</param>
public delegate Solution TileSolver(Shape shape, PoissonTerm data, int pitch, Watcher watcher);

/// <summary>All that a filter with an operator of its own needs around it: the sky, the masks, the tiles and the report.</summary>
public sealed class Reconstruction
{
    private const int BytesPerValue = 130;

    /// <summary>How many times finer the result's grid is than the frame's.</summary>
    public int Zoom { get; init; } = 1;

    /// <summary>How many pixels of the data a tile needs of its neighbours.</summary>
    public int Overlap { get; init; } = 64;

    /// <summary>The result, in the input's units. On a finer grid it keeps the input's levels, and loses the header's coordinates.</summary>
    public Frame Apply(Exposure exposure, FilterContext context, TileSolver solve)
    {
        var observer = new Observer(exposure, PlaneGroups.Apart(exposure.Frame.Info)) { KeepsOutliers = true };
        var measurer = new Measurer(observer, null, null, estimates: true, context);
        var verdict = new Verdict(exposure, hasPsf: true, context);
        FrameInfo info = exposure.Frame.Info with { Width = Zoom * exposure.Frame.Info.Width, Height = Zoom * exposure.Frame.Info.Height };
        var tiling = new Tiling(observer.Groups.Shape, Overlap, 9 + 4 * Zoom * Zoom, tile => (double)BytesPerValue * Zoom * Zoom * tile.Length);
        var tiles = new TileLoop(observer.Groups, tiling, context);
        return exposure.Finish(observer.Groups.Map(info, Restore), Zoom);

        float[] Restore(PlaneGroup group)
        {
            Measurement measured = measurer.Measure(group);
            var report = new SolveReport(measured.Seen, null);
            float[]? result = null;
            tiles.Run(group, (tile, progress) =>
            {
                Solution solution = solve(tile.Shape, measured.Term(tile), exposure.Pitch, (done, _, _) => progress(done));
                report.Add(solution, []);
                float[] sky = measured.Complete(tile, new float[tile.Shape.Length]), scene = [.. solution.Scene];
                for (int i = 0, width = Zoom * tile.Shape.Width; i < scene.Length; i++)
                    scene[i] += sky[i / width / Zoom * tile.Shape.Width + i % width / Zoom];
                tile.Zoomed(Zoom).Gather(observer.ToValues(group, scene), ref result, new Shape(info.Width, info.Height));
            });
            Dictionary<string, double> figures = verdict.Judge(measured.Seen, result!);
            context.Record(report.Finish(Observation.Flux(RestoreBlanks(measured.Seen, result!)) / (Zoom * Zoom), figures));
            return result!;
        }
    }

    private float[] RestoreBlanks(Observation seen, float[] result)
    {
        int width = seen.Shape.Width;
        foreach (var (run, value) in seen.Blanks)
        {
            for (int i = Zoom * run.Start; i < Zoom * run.End; i++)
                result.AsSpan(((i / Zoom / width * Zoom + i % Zoom) * width + i / Zoom % width) * Zoom, Zoom).Fill(value);
        }

        return result;
    }
}
