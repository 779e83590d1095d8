using System.Text.Json.Nodes;

namespace Faint.Bench;

/// <summary>The paper's two tables, on its test set. Further words pick rows by name.</summary>
internal static class PaperTables
{
    private static readonly int[] Gammas = [10, 25, 50, 100, 200], Peaks = [20, 40, 60];

    // Each with the stride through the 272 pairs of crop and kernel. An odd stride takes the kernels in turn.
    private static readonly (string Name, int Stride, string[] Command)[] Rows =
    [
        ("b-red-fast", 1, ["deblur", "--model", "photo"]),
        ("b-red-fast", 35, ["deblur", "--model", "photo"]),
        ("tv", 35, ["tv"]),
        ("pnp-pgd", 35, ["pnp-pgd"]),
        ("pnp-bpg", 35, ["pnp-bpg"]),
        ("alm", 35, ["alm"]),
        ("b-red", 35, ["deblur", "--method", "b-red"]),
        ("b-pnp", 35, ["deblur", "--method", "b-pnp"]),
    ];

    public static void Print(Lab lab, string[] names)
    {
        if (names.Length == 0 || names.Contains("denoising"))
            Denoising(lab);
        List<PhotoCase> cases = PhotoCase.All(lab);
        Table.Head(["Deblurring", "Pairs", .. Peaks.Select(peak => $"α = {peak}"), "Seconds", "Rises within a phase"]);
        foreach (var (name, stride, command) in Rows.Where(row => names.Length == 0 || names.Contains(row.Stride == 1 ? "all-pairs" : row.Name)))
        {
            PhotoCase[] used = [.. cases.Where(item => item.Number % stride == 0)];
            var runs = Peaks.SelectMany(peak => used.Select(item =>
                (Peak: peak, Run: item.Restore(lab, peak, name == "b-red-fast" ? command : [.. command, "--peak", $"{peak}"])))).ToList();
            Table.Row([
                $"`{name}`", $"{used.Length}", .. runs.GroupBy(run => run.Peak).Select(cell => $"{cell.Average(run => run.Run.Psnr):F2}"),
                $"{runs.Average(run => (double)run.Run.Report["seconds"]!):F1}", $"{runs.Sum(run => Rises(run.Run.Report))}"]);
        }
    }

    /// <summary>Scores each further word, a command with its options, on held-out pictures at each peak, or at one after an @.</summary>
    public static void Tune(Lab lab, string[] commands)
    {
        List<PhotoCase> cases = PhotoCase.HeldOut(lab, 8, 96);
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

    private static int Rises(JsonNode report)
    {
        var steps = report["objective"]!.AsArray()
            .Zip(report["phase"]!.AsArray(), (value, phase) => (Value: (double)value!, Phase: (int)phase!)).ToList();
        return steps.Zip(steps.Skip(1)).Count(pair => pair.First.Phase == pair.Second.Phase && pair.Second.Value > pair.First.Value);
    }
}
