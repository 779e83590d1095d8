using System.Text.Json.Nodes;
using Faint.Bregman.Operators;

namespace Faint.Bench;

/// <summary>deblur against Richardson-Lucy on clean microscopy and astronomy tiles.</summary>
internal static class ScienceTable
{
    public static void Margins(Lab lab, string[] options) => Print(lab, Boundary.Periodic, options);

    public static void Borders(Lab lab, string[] options) => Print(lab, Boundary.Open, options);

    public static void Convergence(Lab lab, string[] options)
    {
        var runs = ScienceCase.All(lab, Boundary.Periodic).Select(item =>
        {
            var (stopped, longer) = (Deblur(lab, item, options), Deblur(lab, item, [.. options, "--iterations", "400", "--tolerance", "0"]));
            double[] objective = [.. longer.Report["objective"]!.AsArray().Select(value => (double)value!)];
            return (Change: longer.Psnr - stopped.Psnr, Rises: objective.Zip(objective[1..]).Count(pair => pair.Second > pair.First),
                Stopped: (int)stopped.Report["iterations"]!, Longer: objective.Length);
        }).ToList();
        Table.Head("Frames", "Iterations at the default stop", "When run on", "Mean change, dB", "Worst, dB", "Rises of the objective");
        Table.Row(
            $"{runs.Count}", $"{runs.Average(run => run.Stopped):F0}", $"{runs.Average(run => run.Longer):F0}",
            Table.Signed(runs.Average(run => run.Change)), Table.Signed(runs.Min(run => run.Change)), $"{runs.Sum(run => run.Rises)}");
    }

    private static void Print(Lab lab, Boundary boundary, string[] options)
    {
        Table.Head("PSNR, dB", "Peak", "Richardson-Lucy", "Total variation", "`deblur`", "Over Richardson-Lucy", "Over total variation");
        var runs = Lab.SideBySide(ScienceCase.All(lab, boundary), (own, item) =>
            (Case: item, Ours: Deblur(own, item, options), Lucy: item.BestRichardsonLucy(), Tv: BestTotalVariation(own, item)));
        foreach (var cell in runs.GroupBy(run => (run.Case.Field, Peak: $"{run.Case.Peak}")).OrderBy(cell => (cell.Key.Field, cell.Key.Peak.Length))
            .Concat(runs.GroupBy(_ => (Field: "all", Peak: ""))))
        {
            double ours = cell.Average(run => run.Ours.Psnr), lucy = cell.Average(run => run.Lucy), tv = cell.Average(run => run.Tv);
            Table.Row(cell.Key.Field, cell.Key.Peak, $"{lucy:F2}", $"{tv:F2}", $"{ours:F2}", Table.Signed(ours - lucy), Table.Signed(ours - tv));
        }

        Console.WriteLine($"\n`deblur` took {runs.Average(run => (double)run.Ours.Report["evaluations"]!):F1} evaluations a frame.");
    }

    // Halves or doubles the weight for as long as that helps, and takes the top of the parabola through the best three.
    private static double BestTotalVariation(Lab lab, ScienceCase item)
    {
        Dictionary<int, double> scores = [];
        int best = 0;
        while (Score(best - 1) > Score(best) || Score(best + 1) > Score(best))
            best += Score(best - 1) > Score(best) ? -1 : 1;
        double bend = 2 * Score(best) - Score(best - 1) - Score(best + 1);
        return Score(best) + (bend > 0 ? Math.Pow(Score(best + 1) - Score(best - 1), 2) / (8 * bend) : 0);

        double Score(int step) => scores.TryGetValue(step, out double known) ? known : scores[step] = item.Psnr(lab.Filter(
            "tv", item.Counts, [.. Blur(lab, item), "--tolerance", "1e-4", "--strength", $"{Math.Pow(2, Math.Clamp(step, -6, 6))}"])
            .Result.ReadPlane(0));
    }

    private static string[] Blur(Lab lab, ScienceCase item) =>
    [
        "--psf", lab.Write("psf.fits", Frame.Of(new FrameInfo(item.Psf.Width, item.Psf.Height), item.Psf.Values.ToArray())),
        "--boundary", $"{item.Boundary}", "--threads", "1",
    ];

    private static (double Psnr, JsonNode Report) Deblur(Lab lab, ScienceCase item, string[] options)
    {
        // The truth has no blur, and its stars are wider than points, so it scores the prior alone unless points are asked for.
        string[] priorAlone = options.Contains("--points") ? [] : ["--points", "off"];
        var (result, report) = lab.Filter("deblur", item.Counts, [.. Blur(lab, item), .. priorAlone, .. options]);
        return (item.Psnr(result.ReadPlane(0)), report);
    }
}
