using Faint.Bregman.Solvers;
using Faint.Imaging.Cameras;
using Faint.Imaging.Measuring;
using Faint.Imaging.Modelling;

namespace Faint.Imaging.Rendering;

/// <summary>The last step: from the solutions of a group's tiles to its result in the input's units, its other outputs and its report.</summary>
internal sealed class Renderer(Measurement measured, PlaneGroups groups, Outputs outputs)
{
    private readonly Observation seen = measured.Seen;
    private readonly SolveReport report = new(measured.Seen, outputs.Reference?.Peak);
    private readonly float[]? truth = outputs.Reference is { } known ? groups.Join(measured.Seen.Group, (plane, _) => known.Counts(plane)) : null;
    private List<double> errors = [];
    private float[]? result;

    /// <summary>Scores an iterate, if there is a reference.</summary>
    public void Watch(TileProblem posed, Func<float[]> scene)
    {
        if (truth is not null)
            errors.Add(outputs.Reference!.SquaredError(measured.Complete(posed.Tile, posed.Operator.Crop(scene())), posed.Tile, truth, seen.Shape));
    }

    public void Add(TileProblem posed, Solution solution)
    {
        var (tile, blur, problem) = posed;
        var light = new float[tile.Shape.Length];
        blur.Apply(solution.Scene, light);
        report.Add(solution, problem.Data.ReducedChiSquare(light), errors);
        errors = [];
        outputs.Residual?.Paste(seen, tile, problem.Data.Residuals(light));
        tile.Gather(outputs.Camera.ToValues(measured.Complete(tile, blur.Crop(solution.Scene))), ref result, seen.Shape);
    }

    public float[] Finish(FilterContext context)
    {
        context.Record(report.Finish(Observation.Flux(result!), context));
        return result!;
    }
}
