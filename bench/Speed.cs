using System.Diagnostics;
using System.Text.Json.Nodes;
using Faint.Bregman.Models;
using Faint.Bregman.Simd;
using Faint.Bregman.Torch;

namespace Faint.Bench;

/// <summary>Time and memory. Run these while the machine does nothing else.</summary>
internal static class Speed
{
    public static void Engine(Lab _, string[] options)
    {
        LibTorch.Load(Environment.GetEnvironmentVariable("FAINT_LIBTORCH") ?? Lab.Built("LibTorch"));
        Model model = Lab.Bundled(options.FirstOrDefault("science-deblur"));
        Table.Head("Side", "Threads", $"SIMD ({RowKernels.BestBits} bits), ms", "TorchSharp, ms", "Ratio");
        foreach (int side in new[] { 256, 1024 })
        {
            foreach (int threads in new[] { 1, 2 })
            {
                var shape = new Shape(side, side, model.Channels);
                float[] image = [.. Enumerable.Range(0, shape.Length).Select(i => 5 + MathF.Sin(i))], gradient = new float[shape.Length];
                using var torch = new TorchPotential(model, new Workers(threads));
                var simd = new SimdPotential(model, new Workers(threads));
                double ours = Median(() => simd.Evaluate(shape, image, gradient)), theirs = Median(() => torch.Evaluate(shape, image, gradient));
                Table.Row($"{side}", $"{threads}", $"{ours:F1}", $"{theirs:F1}", $"{theirs / ours:F2}");
            }
        }
    }

    public static void WholeFrame(Lab lab, string[] options)
    {
        const int Side = 2048;
        float[] tile = Sample.Scene();
        var scene = Frame.Of(
            new FrameInfo(Side, Side),
            [.. Enumerable.Range(0, Side * Side).Select(i => tile[i / Side % Sample.Side * Sample.Side + i % Sample.Side])]);
        string input = lab.Write("large.fits", lab.Filter("simulate", scene, "--psf", Sample.Psf).Result);
        Table.Head("Command", "Seconds", "Iterations", "Peak memory, MB", "Share of 2 GB");
        foreach (string[] filter in new string[][] { ["deblur", "--psf", Sample.Psf], ["denoise"] })
        {
            var clock = Stopwatch.StartNew();
            using var faint = Process.Start(
                Lab.Program, [.. filter, input, "-o", lab.At("out.fits"), "--report", lab.At("report.json"), "--overwrite", "-q", .. options]);
            long peak = 0;
            for (; !faint.WaitForExit(10); faint.Refresh())
                peak = Math.Max(peak, PeakMemory(faint));
            if (faint.ExitCode != 0)
                throw new BadInputException($"{filter[0]} failed; see its message above");
            JsonNode report = JsonNode.Parse(File.ReadAllText(lab.At("report.json")))!;
            Table.Row($"`{filter[0]}`", $"{clock.Elapsed.TotalSeconds:F1}", $"{report["iterations"]}", $"{peak / 1e6:F0}", $"{peak / 2e9:F2}");
        }
    }

    // Milliseconds, over three seconds that follow one of warming up.
    private static double Median(Action work)
    {
        List<double> times = [];
        for (var total = Stopwatch.StartNew(); total.Elapsed.TotalSeconds < 4 || times.Count < 5;)
        {
            var (warm, start) = (total.Elapsed.TotalSeconds > 1, Stopwatch.GetTimestamp());
            work();
            if (warm)
                times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
        }

        return times.Order().ElementAt(times.Count / 2);
    }

    private static long PeakMemory(Process process)
    {
        try
        {
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            // It has just ended, and the last reading stands.
            return 0;
        }
    }
}
