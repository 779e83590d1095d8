using System.Text.Json.Nodes;
using Faint.Bregman.Numerics;
using Faint.Imaging;
using Faint.Imaging.Cameras;
using Faint.Tests.Support;

namespace Faint.Bench;

/// <summary>What the checks of a frame cost: false warnings, and time.</summary>
internal static class Checks
{
    /// <summary>Further words are the first seed and the number of simulations.</summary>
    public static void Warnings(Lab _, string[] options)
    {
        int first = options.Length > 0 ? int.Parse(options[0], null) : 0, count = options.Length > 1 ? int.Parse(options[1], null) : 200;
        var runs = Lab.SideBySide(Enumerable.Range(first, count), (own, seed) =>
        {
            var run = SoundRun.Draw(seed);
            return (Seed: seed, Run: run, own.Filter(run.Filter, run.Frame, [.. run.Options, "--threads", "1"]).Report);
        });
        Table.Head("Sound simulations", "Runs", "That warn", "With pixels taken for blank or bad");
        foreach (var same in runs.GroupBy(run => run.Run.Filter).OrderBy(group => group.Key, StringComparer.Ordinal))
        {
            Table.Row(
                $"`{same.Key}`", $"{same.Count()}", $"{same.Count(run => run.Report["warnings"]!.AsArray().Count > 0)}",
                $"{same.Count(run => (int)run.Report["blank-pixels"]! + (int)run.Report["outlier-pixels"]! > 0)}");
        }

        foreach (var (seed, run, report) in runs.OrderBy(run => run.Seed))
        {
            foreach (JsonNode? warning in report["warnings"]!.AsArray())
                Console.WriteLine($"seed {seed} ({run.Description}): {warning}");
        }
    }

    /// <summary>
    /// The checks are timed as all that denoise does round its denoiser, less the conversion to counts and back. So they include
    /// the estimate of the camera. Run this while the machine does nothing else.
    /// </summary>
    public static void Speed(Lab lab, string[] _)
    {
        const int Side = 2048;
        Star[] stars = StarField.OnGrid(Side / 4, Side / 4, 32, 1, random => random.LogUniform(1e3, 1e6));
        float[] scene = StarField.Draw(Side / 4, Side / 4, stars, (x, y) => 200 + 100 * Math.Sin(x * Math.PI / 256) * Math.Sin(y * Math.PI / 256));
        Random random = Draws.Stream(1);
        Frame frame = Frame.Of(new FrameInfo(Side, Side), [.. Enumerable.Range(0, Side * Side).Select(i =>
            (float)Math.Round(100 + 2 * (random.Photons(scene[i / Side % (Side / 4) * (Side / 4) + i % (Side / 4)]) + 3 * random.Gaussian())))]);
        var camera = new NoiseModel(0.5, 100, 3);
        string input = lab.Write("large.fits", frame);
        double[] seconds = Timing.Medians(
            5,
            () => Timing.Run(lab.Published, "denoise", input, "-o", lab.At("out.fits"), "--overwrite"),
            () => lab.Apply("denoise", frame, Environment.ProcessorCount),
            () =>
            {
                var context = new PlainContext();
                Denoising.Apply(new CameraOptions().Expose(frame, context), context, (_, counts) => counts).ReadPlane(0);
            },
            () => camera.ToValues(camera.ToCounts(frame.ReadPlane(0))),
            () => Timing.Run(lab.Published, "denoise", input, "-o", lab.At("out.fits"), "--overwrite", "--scales", "1"));
        double checks = seconds[2] - seconds[3];
        Table.Head($"`denoise` on {Side}×{Side}", "Seconds", "The checks' share");
        Table.Row("The checks", $"{checks:F2}", "");
        Table.Row("The filter", $"{seconds[1]:F2}", $"{checks / seconds[1]:P1}");
        Table.Row("The whole command", $"{seconds[0]:F2}", $"{checks / seconds[0]:P1}");
        Table.Row("The same with `--scales 1`", $"{seconds[4]:F2}", $"{checks / seconds[4]:P1}");
    }
}
