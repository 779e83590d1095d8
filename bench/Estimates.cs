using System.Text.Json.Nodes;
using Faint.Bregman.Numerics;
using Faint.Tests.Support;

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
        const int Side = 256, Fields = 6;
        Table.Head($"`--psf stars`, {Fields} fields of 64 sources", "Refused", "Stars used", "Worst width, over the true one");
        foreach (int stars in new[] { 64, 16, 4, 0 })
        {
            var reports = Enumerable.Range(1, Fields).Select(seed => Measure(stars, seed)).OfType<JsonNode>().ToList();
            double[] widths = [.. reports.Select(report => (double)report["psf-fwhm"]! / StarField.Fwhm).OrderBy(ratio => Math.Abs(ratio - 1))];
            Table.Row(
                $"{stars} stars, {64 - stars} galaxies", $"{Fields - reports.Count}",
                reports.Count == 0 ? "" : $"{reports.Average(report => (double)report["psf-stars"]!):F0}",
                reports.Count == 0 ? "" : $"{widths[^1]:F3}");
        }

        JsonNode? Measure(int stars, int seed)
        {
            Random random = Draws.Stream(seed, 2);
            Star[] sources = StarField.OnGrid(Side, Side, Side / 8, seed, own => own.LogUniform(5e3, 2e5));
            random.Shuffle(sources);
            IEnumerable<Star> galaxies = sources[stars..].Select(source => source with
            {
                Fwhm = StarField.Fwhm * random.LogUniform(1.2, 3),
                Stretch = random.Uniform(1, 1.6),
                Angle = random.Uniform(0, Math.PI),
            });
            Frame frame = StarField.Observe(Side, Side, [.. sources[..stars], .. galaxies], (_, _) => 200, seed);
            try
            {
                return lab.Filter("psf", frame, StarField.Photons).Report;
            }
            catch (BadInputException)
            {
                return null;
            }
        }
    }
}
