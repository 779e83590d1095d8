using System.Text.Json.Nodes;
using Faint.Host.Previews;

namespace Faint.Bench;

/// <summary>A report's curves, as a picture for docs/results.md. Each phase has its own objective, and so its own chart.</summary>
internal static class ConvergencePlot
{
    private const int Width = 320, Gap = 16;

    public static void Write(Lab lab, string method, JsonNode report)
    {
        int[] phases = [.. Series("phase").Select(phase => (int)phase)];
        var objectives = Series("objective").Zip(phases).GroupBy(pair => pair.Second, pair => pair.First).ToList();
        (string Title, double[] Values, int[] Phases)[] charts =
        [
            .. objectives.Select(phase => (phase == objectives[^1] ? "objective" : "warm-up objective", phase.ToArray(), Array.Empty<int>())),
            ("divergence", Series("divergence"), phases), ("psnr", Series("psnr"), phases),
        ];
        var canvas = new Canvas(Gap + 4 * (Width + Gap), Chart.Height + Gap);
        foreach (var (i, chart) in charts.Index())
            Chart.Draw(canvas, Gap + (4 - charts.Length + i) * (Width + Gap), Gap / 2, Width - Gap, chart.Title, chart.Values, chart.Phases);
        lab.Write(Path.Combine(Lab.Root, $"docs/convergence-{method}.png"), canvas.ToFrame());

        double[] Series(string name) => [.. report[name]!.AsArray().Select(value => (double)value!)];
    }
}
