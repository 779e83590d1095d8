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
        Table.Head(["Margin (PSNR), dB", .. ScienceCase.Peaks.Select(peak => $"Peak {peak}")]);
        var runs = ScienceCase.All(lab, boundary)
            .Select(item => (Case: item, Ours: Deblur(lab, item, options), Lucy: item.BestRichardsonLucy())).ToList();
        foreach (var field in runs.GroupBy(run => run.Case.Field))
        {
            Table.Row([field.Key, .. field.GroupBy(run => run.Case.Peak).Select(cell =>
                $"{Table.Signed(cell.Average(run => run.Ours.Psnr - run.Lucy))} ({cell.Average(run => run.Ours.Psnr):F2})")]);
        }

        Console.WriteLine($"\nMean margin {Table.Signed(runs.Average(run => run.Ours.Psnr - run.Lucy))} dB, "
            + $"with {runs.Average(run => (double)run.Ours.Report["evaluations"]!):F1} evaluations a frame.");
    }

    private static (double Psnr, JsonNode Report) Deblur(Lab lab, ScienceCase item, string[] options)
    {
        string psf = lab.Write("psf.fits", Frame.Of(new FrameInfo(item.Psf.Width, item.Psf.Height), item.Psf.Values.ToArray()));

        // The truth has no blur, and its stars are wider than points, so it scores the prior alone unless points are asked for.
        string[] priorAlone = options.Contains("--points") ? [] : ["--points", "off"];
        var (result, report) = lab.Filter("deblur", item.Counts, ["--psf", psf, "--boundary", $"{item.Boundary}", .. priorAlone, .. options]);
        return (item.Psnr(result.ReadPlane(0)), report);
    }
}
