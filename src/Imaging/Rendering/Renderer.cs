using System.Numerics.Tensors;
using Faint.Bregman.Solvers;
using Faint.Imaging.Cameras;
using Faint.Imaging.Measuring;
using Faint.Imaging.Measuring.Points;
using Faint.Imaging.Modelling;

namespace Faint.Imaging.Rendering;

/// <summary>The last step: from the solutions of a group's tiles to its result in the input's units, its other outputs and its report.</summary>
internal sealed class Renderer
{
    private readonly Measurement measured;
    private readonly Observation seen;
    private readonly Outputs outputs;
    private readonly Observer observer;
    private readonly Workers workers;
    private readonly FitSummary fit;
    private readonly SolveReport report;
    private readonly float[]? truth;

    // Each point is drawn once, at the end, as the tile that owns it found it.
    private readonly List<(double Flux, Pose Pose)> points = [];
    private readonly List<Spot> spots = [];
    private List<double> errors = [];
    private float[]? result;

    public Renderer(Measurement measured, Observer observer, Outputs outputs, Workers workers)
    {
        (this.measured, this.observer, this.outputs, this.workers) = (measured, observer, outputs, workers);
        seen = measured.Seen;
        fit = new FitSummary(seen, seen.Group.Planes.Average(plane => observer.CameraOf(plane).DarkCount()));
        report = new SolveReport(seen, outputs.Reference?.Peak);
        truth = outputs.Reference is { } known ? observer.Groups.Join(seen.Group, (plane, _) => known.Counts(plane)) : null;
        outputs.Catalogue?.Begin(seen.Group.Planes[0]);
    }

    /// <summary>Scores an iterate, if there is a reference.</summary>
    public void Watch(TileProblem posed, Func<float[]> scene)
    {
        if (truth is null)
            return;
        float[] estimate = Smooth(posed, scene());
        foreach (var (_, flux, pose) in posed.Points?.Solved(posed.Points.Latest) ?? [])
            Draw(flux, pose, posed.Tile, estimate);
        foreach (var (_, spot) in posed.Spots?.Solved(posed.Spots.Latest) ?? [])
            outputs.Resolution.Draw(spot, posed.Tile, estimate);
        errors.Add(outputs.Reference!.SquaredError(estimate, posed.Tile, truth, seen.Shape));
    }

    public void Add(TileProblem posed, Solution solution)
    {
        Tile tile = posed.Tile;
        PoissonTerm data = posed.Problem.Data;
        float[] means = posed.Problem.Means(solution), parameters = solution.Points ?? new float[posed.Problem.Points?.Length ?? 0];
        float[] sky = measured.Sky.Under(tile, seen.Shape), smooth = Smooth(posed, solution.Scene);
        report.Add(solution, errors);
        errors = [];

        // The least background is the Poisson term's own, and no part of the result.
        for (int i = 0; i < means.Length; i++)
            means[i] -= Math.Max(PoissonTerm.LeastBackground - sky[i], 0);
        if (outputs.BalancesFlux || Observation.Flux(means) < means.Length)
            FluxBalance.Strike(smooth, means, tile.Shape, data, sky, (float)observer.DarkCount(seen.Group));
        fit.Add(tile, Residuals(data.Weights), means, sky);

        // The residual is in units of the noise alone, so that it shows what the PSF misses at bright stars.
        outputs.Residual?.Paste(seen, tile, Residuals(seen.Weights(tile)));
        smooth = observer.ToValues(seen.Group, smooth);
        outputs.Starless?.Paste(seen, tile, smooth);
        tile.Gather(smooth, ref result, seen.Shape);
        foreach (var (found, flux, pose) in posed.Points?.Solved(parameters) ?? [])
        {
            if (PointSearch.Owns(tile, seen.Shape, found))
                Keep(found, flux, pose);
        }

        foreach (var (_, spot) in posed.Spots?.Solved(parameters).Where(item => item.Found.IsIn(tile)) ?? [])
        {
            spots.Add(spot);
            outputs.Catalogue?.Add(seen.Group.Planes[0], spot);
        }

        float[] Residuals(float[] weights) =>
            FitSummary.Residuals(tile.Shape, data.Counts, means, weights, PoissonTerm.LeastBackground, seen.Spectrum, workers);
    }

    /// <summary>The smooth layer's error is measured on the repeats. They are too few for a lone point, whose error is the catalogue's.</summary>
    public void AddErrors(TileProblem posed, Solution solution, IEnumerable<Solution> repeats)
    {
        Tile tile = posed.Tile;
        float[] smooth = Smooth(posed, solution.Scene), squares = new float[smooth.Length];
        foreach (Solution repeat in repeats)
            ErrorMap.Add(squares, smooth, Smooth(posed, repeat.Scene));
        double[] widths = Psfs.KernelShapes.Widths(posed.Operator.Psf);
        float[] variance = ErrorMap.Variance(tile.Shape, smooth, squares, (widths[0] + widths[1]) / 2);
        float[] parameters = solution.Points ?? new float[posed.Problem.Points?.Length ?? 0];
        foreach (var (found, flux, pose) in posed.Points?.Solved(parameters) ?? [])
        {
            var (left, top) = measured.Points!.OriginOf(tile);
            double[] place = [pose[Pose.X] - left, pose[Pose.Y] - top];
            outputs.Resolution.DrawVariance(flux, found.FluxError[measured.Points.Band], place, widths, tile.Shape, variance);
        }

        foreach (var (_, spot) in posed.Spots?.Solved(parameters) ?? [])
        {
            double[] place = [spot.X - tile.X.Start, spot.Y - tile.Y.Start, spot.Z - tile.Z.Start];
            outputs.Resolution.DrawVariance(spot.Flux, spot.FluxError, place, widths, tile.Shape, variance);
        }

        outputs.Error!.Paste(seen, tile, variance);
    }

    public float[] Finish(FilterContext context)
    {
        double gain = observer.CameraOf(seen.Group.Planes[0]).Gain;
        foreach (var (flux, pose) in points)
            Draw(flux / gain, pose, Tile.At(0, 0, seen.Shape), result!);
        foreach (Spot spot in spots)
            outputs.Resolution.Draw(spot with { Flux = spot.Flux / gain }, Tile.At(0, 0, seen.Shape), result!);
        Dictionary<string, double> figures = outputs.Verdict.Judge(seen, fit, result!);
        outputs.Starless?.RestoreBlanks(seen);
        context.Record(report.Finish(Observation.Flux(seen.RestoreBlanks(result!)), figures));
        return result!;
    }

    // The result without its points, in counts.
    private float[] Smooth(TileProblem posed, float[] scene)
    {
        if (posed.Pedestal is not null)
            TensorPrimitives.Add(scene, posed.Pedestal, scene = new float[scene.Length]);
        float[] light = posed.Operator.Crop(outputs.Resolution.Smooth(posed.Operator.Scene, scene));
        TensorPrimitives.Multiply(light, posed.Gain, light);
        return measured.Complete(posed.Tile, light);
    }

    // Bands that share their points share the places too, so that no star gets a coloured fringe.
    private void Keep(Source found, double flux, Pose pose)
    {
        if (measured.Points!.Psf.Bands > 1)
            (pose[Pose.X], pose[Pose.Y]) = (found.Pose[Pose.X], found.Pose[Pose.Y]);
        points.Add((flux, pose));
        outputs.Catalogue?.Add(seen.Group.Planes[0], measured.Points, found, flux, pose);
    }

    private void Draw(double flux, Pose pose, Tile tile, float[] pixels)
    {
        var (left, top) = measured.Points!.OriginOf(tile);
        outputs.Resolution.Draw(flux, pose[Pose.X] - left, pose[Pose.Y] - top, tile.Shape, pixels);
    }
}
