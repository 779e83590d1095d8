using System.Text.Json.Nodes;
using Faint.Desktop.Plots;

namespace Faint.Bench;

/// <summary>A report's curves, as a picture for docs/results.md. Each phase has its own objective, and so its own chart.</summary>
internal static class ConvergencePlot
{
    private const int Width = 340, Height = 190;

    public static void Write(Lab lab, string method, JsonNode report)
    {
        int[] phases = [.. Series("phase").Select(phase => (int)phase)];
        var objectives = Series("objective").Zip(phases).GroupBy(pair => pair.Second, pair => pair.First).ToList();
        Chart[] charts =
        [
            .. objectives.Select(phase => Chart.OfSolve(phase == objectives[^1] ? "objective" : "objective of the warm-up", [.. phase], [])),
            Chart.OfSolve("divergence", Series("divergence"), phases), Chart.OfSolve("PSNR, dB", Series("psnr"), phases),
        ];
        using var sheet = new Sheet(4 * Width, Height);
        foreach (var (i, chart) in charts.Index())
            sheet.Draw(chart, (4 - charts.Length + i) * Width, 0, Width, Height);
        lab.Write(Path.Combine(Lab.Root, $"docs/convergence-{method}.png"), sheet.ToFrame());

        double[] Series(string name) => [.. report[name]!.AsArray().Select(value => (double)value!)];
    }
}
