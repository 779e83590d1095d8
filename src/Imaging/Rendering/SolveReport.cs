using Faint.Bregman.Solvers;

namespace Faint.Imaging.Rendering;

/// <summary>Gathers the solves of a group's tiles into one report. The peak is that of the PSNR, if there is a reference.</summary>
internal sealed class SolveReport(Observation seen, double? peak)
{
    private readonly List<Solved> tiles = [];

    public void Add(Solution solution, IReadOnlyList<double> errors) => tiles.Add(new Solved(
        solution.Iterations.Select((reached, i) => new Step(reached, errors.ElementAtOrDefault(i))).ToLookup(step => step.Reached.Phase),
        solution.Evaluations,
        solution.Stop));

    public PlaneReport Finish(double fluxOut, Dictionary<string, double> figures)
    {
        List<Step[]> steps = [.. tiles.SelectMany(tile => tile.Phases.Select(phase => phase.Key)).Distinct().Order().SelectMany(Across)];
        var series = new Dictionary<string, IReadOnlyList<double>>
        {
            ["data-term"] = Sum(step => step.Reached.DataTerm),
            ["prior-term"] = Sum(step => step.Reached.PriorTerm),
            ["step"] = steps.ConvertAll(across => across.Min(step => step.Reached.Step)),
            ["divergence"] = Sum(step => step.Reached.Divergence),
        };
        if (peak is double top && Enumerable.Range(0, seen.Counts.Length).Count(i => !seen.IsMissing(i)) is var pixels)
            series["psnr"] = Sum(step => step.Error).ConvertAll(error => 10 * Math.Log10(top * top * pixels / error));
        return new PlaneReport(seen.Group.Planes[0])
        {
            Objective = Sum(step => step.Reached.Objective),
            Phases = steps.ConvertAll(across => across[0].Reached.Phase),
            Series = series,
            Stop = tiles.MaxBy(tile => tile.Phases.Sum(phase => phase.Count()))!.Stop.ToString().ToLowerInvariant(),
            Figures = new Dictionary<string, double>(figures)
            {
                ["evaluations"] = tiles.Max(tile => tile.Evaluations),
                ["tiles"] = tiles.Count,
                ["flux-in"] = seen.FluxIn,
                ["flux-out"] = fluxOut,
            },
        };

        List<double> Sum(Func<Step, double> value) => steps.ConvertAll(across => across.Sum(value));
    }

    // The tiles side by side at each iteration of a phase. One that has stopped keeps its last values, and no longer moves.
    private IEnumerable<Step[]> Across(int phase)
    {
        Step[][] runs = [.. tiles.Select(tile => tile.Phases[phase].ToArray()).Where(run => run.Length > 0)];
        return Enumerable.Range(0, runs.Max(run => run.Length)).Select(i =>
            Array.ConvertAll(runs, run => i < run.Length ? run[i] : run[^1] with { Reached = run[^1].Reached with { Divergence = 0 } }));
    }

    private sealed record Step(Iteration Reached, double Error);

    private sealed record Solved(ILookup<int, Step> Phases, int Evaluations, StopReason Stop);
}
