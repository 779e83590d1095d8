using System.Text.Json.Nodes;

namespace Faint.Bench;

/// <summary>The paper's two tables, on its test set, and the plots of docs/results.md. Further words pick rows by name.</summary>
internal static class PaperTables
{
    private static readonly int[] Gammas = [10, 25, 50, 100, 200], Peaks = [20, 40, 60];

    // Each with its strides through the 272 pairs of crop and kernel. These strides take the kernels in turn.
    private static readonly (string Name, int[] Strides, string[] Command)[] Rows =
    [
        ("b-red-fast", [1, 17, 69], ["deblur", "--model", "photo"]),
        ("tv", [17, 69], ["tv"]),
        ("pnp-pgd", [17], ["pnp-pgd"]),
        ("pnp-bpg", [17], ["pnp-bpg"]),
        ("alm", [17], ["alm"]),
        ("b-red", [69], ["deblur", "--method", "b-red"]),
        ("b-pnp", [69], ["deblur", "--method", "b-pnp"]),
    ];

    public static void Print(Lab lab, string[] names)
    {
        if (names.Length == 0 || names.Contains("denoising"))
            Denoising(lab);
        List<PhotoCase> cases = PhotoCase.All(lab);
        Table.Head(["Deblurring", "Pairs", .. Peaks.Select(peak => $"α = {peak}"), "Seconds", "Rises within a phase"]);
        foreach (var (name, strides, command) in Rows.Where(row => names.Length == 0 || names.Contains(row.Name)))
        {
            var problems = from item in cases where strides.Any(stride => item.Number % stride == 0) from peak in Peaks select (item, peak);
            List<Run> runs = Lab.SideBySide(problems, (own, problem) => Restore(own, name, command, problem.item, problem.peak));
            foreach (Run[] used in strides.Select(stride => runs.Where(run => run.Number % stride == 0).ToArray()))
            {
                Table.Row([
                    $"`{name}`", $"{used.Length / Peaks.Length}",
                    .. Peaks.Select(peak => $"{used.Where(run => run.Peak == peak).Average(run => run.Psnr):F2}"),
                    $"{used.Average(run => run.Seconds):F1}", $"{used.Sum(run => run.Rises)}"]);
            }
        }
    }

    /// <summary>Scores each further word, a command with its options, on held-out pictures at each peak, or at one after an @.</summary>
    public static void Tune(Lab lab, string[] commands)
    {
        List<PhotoCase> cases = PhotoCase.HeldOut(lab, 16, 128);
        Table.Head(["Command", .. Peaks.Select(peak => $"α = {peak}")]);
        foreach (string command in commands)
        {
            Table.Row([command, .. Peaks.Select(peak => command.Split('@') is [_, string only] && only != $"{peak}" ? ""
                : $"{cases.Average(item => item.Restore(lab, peak, [.. command.Split('@')[0].Split(' '), "--peak", $"{peak}"]).Psnr):F2}")]);
        }
    }

    private static void Denoising(Lab lab)
    {
        Table.Head(["Denoising", .. Gammas.Select(gamma => $"γ = {gamma}"), "Seconds"]);
        Frame[] crops = [.. PhotoCase.Crops(lab).Select(crop => crop.Map((plane, _) => Array.ConvertAll(plane, value => Math.Max(value, 0.001f))))];
        foreach (string filter in new[] { "unconstrained", "denoise" })
        {
            var runs = Gammas.SelectMany(gamma => crops.Select((crop, seed) =>
            {
                string[] level = ["--gamma", $"{gamma}", "--white", "1"];
                var (result, report) = lab.Filter(
                    filter, lab.Filter("simulate", crop, ["--noise", "burg", "--seed", $"{seed}", .. level]).Result, level);
                return (Gamma: gamma, Psnr: PhotoCase.Psnr(result, crop, 1), Seconds: (double)report["seconds"]!);
            })).ToList();
            Table.Row([
                $"`{filter}`", .. runs.GroupBy(run => run.Gamma).Select(cell => $"{cell.Average(run => run.Psnr):F2}"),
                $"{runs.Average(run => run.Seconds):F2}"]);
        }

        Console.WriteLine();
    }

    private static Run Restore(Lab lab, string name, string[] command, PhotoCase item, int peak)
    {
        bool plotted = command[0] == "deblur" && (item.Number, peak) == (0, 40);
        string[] told = name == "b-red-fast" ? [] : ["--peak", $"{peak}"];
        string[] reference = !plotted ? []
            : ["--reference", lab.Write("truth.fits", item.Truth.Map((plane, _) => Array.ConvertAll(plane, value => value * peak)))];
        var (psnr, report) = item.Restore(lab, peak, [.. command, .. told, .. reference, "--threads", "1"]);
        if (plotted)
            ConvergencePlot.Write(lab, name, report);
        return new Run(item.Number, peak, psnr, (double)report["seconds"]!, Rises(report));
    }

    private static int Rises(JsonNode report)
    {
        var steps = report["objective"]!.AsArray()
            .Zip(report["phase"]!.AsArray(), (value, phase) => (Value: (double)value!, Phase: (int)phase!)).ToList();
        return steps.Zip(steps.Skip(1)).Count(pair => pair.First.Phase == pair.Second.Phase && pair.Second.Value > pair.First.Value);
    }

    private sealed record Run(int Number, int Peak, double Psnr, double Seconds, int Rises);
}
