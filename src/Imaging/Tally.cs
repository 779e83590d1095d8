using Faint.Bregman.Solvers;

namespace Faint.Imaging;

/// <summary>Gathers the solves of a plane's tiles into one report.</summary>
internal sealed class Tally(int plane, float[] input)
{
    private readonly double fluxIn = Flux(input);
    private readonly List<(IReadOnlyList<double> Objective, int Evaluations, StopReason Stop, double ChiSquare)> tiles = [];

    public static double Flux(float[] plane)
    {
        double sum = 0;
        foreach (float value in plane)
            sum += float.IsFinite(value) ? value : 0;
        return sum;
    }

    public void Add(Solution solution, double chiSquare) => tiles.Add((solution.Objective, solution.Evaluations, solution.Stop, chiSquare));

    public PlaneReport Report(float[] result, RunContext context)
    {
        var longest = tiles.MaxBy(tile => tile.Objective.Count);
        double chiSquare = tiles.Select(tile => tile.ChiSquare).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();
        if (chiSquare > 2)
            context.Warn($"the result fits the data poorly (reduced chi-square {chiSquare:G2}); check the PSF, the gain and the background");

        // A tile that has stopped keeps its last value.
        return new PlaneReport(plane)
        {
            Objective = [.. longest.Objective.Select((_, i) => tiles.Sum(tile => tile.Objective[Math.Min(i, tile.Objective.Count - 1)]))],
            Stop = longest.Stop.ToString().ToLowerInvariant(),
            Figures = new Dictionary<string, double>
            {
                ["evaluations"] = tiles.Max(tile => tile.Evaluations),
                ["tiles"] = tiles.Count,
                ["flux-in"] = fluxIn,
                ["flux-out"] = Flux(result),
                ["chi-square"] = chiSquare,
            },
        };
    }
}
