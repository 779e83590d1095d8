using Faint.Bregman.Numerics;

namespace Faint.Bench;

/// <summary>What faint finds out from a frame alone, against the truth of a simulation.</summary>
internal static class Estimates
{
    public static void Print(Lab lab, string[] _)
    {
        Gains(lab);
        Console.WriteLine();
        Psfs(lab);
    }

    private static void Gains(Lab lab)
    {
        Table.Head("Gain, on 24 tiles", "Called certain", "Of those, within 10%", "Their median error", "Their worst");
        Frame[] tiles = [.. new[] { "microscopy", "astronomy" }.SelectMany(field =>
            Directory.GetFiles(Lab.Data("eval/" + field)).Order(StringComparer.Ordinal)).Select(lab.Read)];
        foreach (var (psf, peak) in new[] { ("gaussian:3", 200), ("gaussian:3", 5000), (null, 200), (null, 5000) })
        {
            double[] errors = [.. tiles.SelectMany((tile, i) =>
            {
                double gain = new[] { 0.25, 0.9, 4.7 }[i % 3];
                Frame frame = lab.Filter(
                    "simulate", tile, ["--peak", $"{peak}", "--gain", $"{gain}", "--offset", "100", "--read-noise", "2", "--seed", $"{i}",
                        .. psf is null ? [] : new[] { "--psf", psf }]).Result;
                var report = lab.Filter("denoise", frame.With(frame.Info with { Noise = null })).Report;
                return (string?)report["origins"]!["gain"] == "estimated" ? [Math.Abs((double)report["parameters"]!["gain"]! / gain - 1)]
                    : Array.Empty<double>();
            }).Order()];
            Table.Row(
                $"{(psf is null ? "As sharp as they are" : "Blurred")}, peak {peak}", $"{errors.Length}", $"{errors.Count(error => error <= 0.1)}",
                $"{errors[errors.Length / 2]:P1}", $"{errors[^1]:P1}");
        }
    }

    private static void Psfs(Lab lab)
    {
        const int Side = 256;
        Table.Head("Four fields of 50 stars", "Measured width, pixels", "PSNR with the true PSF", "With `--psf stars`");
        foreach (string psf in new[] { "gaussian:3", "moffat:4,2.5" })
        {
            var fields = Enumerable.Range(0, 4).Select(seed =>
            {
                Random random = Draws.Stream(seed);
                float[] scene = [.. Enumerable.Repeat(100f, Side * Side)];
                for (int star = 0; star < 50; star++)
                    scene[random.Next(8, Side - 8) * Side + random.Next(8, Side - 8)] += (float)random.LogUniform(2e3, 2e5);
                Frame frame = lab.Filter("simulate", Frame.Of(new FrameInfo(Side, Side), scene), "--psf", psf).Result;
                return new[] { (double)lab.Filter("psf", frame).Report["fwhm-x"]!, Psnr(psf), Psnr("stars") };

                double Psnr(string given) => 10 * Math.Log10(Math.Pow(scene.Max(), 2)
                    / lab.Filter("deblur", frame, "--psf", given).Result.ReadPlane(0).Zip(scene, (a, b) => Math.Pow(a - b, 2)).Average());
            }).ToList();
            Table.Row([$"`{psf}`", .. Enumerable.Range(0, 3).Select(i => $"{fields.Average(field => field[i]):F2}")]);
        }
    }
}
