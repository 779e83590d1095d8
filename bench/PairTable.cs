using Faint.Imaging.Numerics;

namespace Faint.Bench;

/// <summary>denoise on real frames that have a clean partner, with the camera left to be estimated.</summary>
internal static class PairTable
{
    public static void Print(Lab lab, string[] options)
    {
        Table.Head("PSNR, dB", "Frames", "The best Gaussian", "VST+BM3D", "`denoise`");
        string[][] rows = [.. File.ReadLines(Lab.Data("eval/w2s/scores.tsv")).Skip(1).Select(line => line.Split('\t'))];
        var scores = Array.ConvertAll(rows, row => Score(lab, Lab.Data($"eval/w2s/{row[0]}_noisy.png"), 255, options));
        Table.Row(
            "W2S", $"{rows.Length}", $"{scores.Average(score => score.Gaussian):F2}", $"{rows.Average(row => double.Parse(row[1], null)):F2}",
            $"{scores.Average(score => score.Ours):F2}");
        foreach (string path in Directory.GetFiles(Lab.Data("eval/pairs"), "*_noisy.png").Order(StringComparer.Ordinal))
        {
            var (gaussian, ours) = Score(lab, path, null, options);
            Table.Row(Path.GetFileName(path)[..^"_noisy.png".Length], "1", $"{gaussian:F2}", "", $"{ours:F2}");
        }
    }

    private static (double Gaussian, double Ours) Score(Lab lab, string path, double? peak, string[] options)
    {
        Frame noisy = lab.Read(path);
        float[] clean = lab.Read(path.Replace("_noisy", "_clean", StringComparison.Ordinal)).ReadPlane(0);
        var shape = new Shape(noisy.Info.Width, noisy.Info.Height);
        lab.Run(["denoise", path, "-o", lab.At("out.tif"), "--overwrite", .. options]);
        double gaussian = Enumerable.Range(0, 15).Max(step =>
            Psnr(GaussianFilter.Apply(shape, noisy.ReadPlane(0), GaussianFilter.Taps(0.5 * Math.Pow(1.2, step)), mirrored: true)));
        return (gaussian, Psnr(lab.Read("out.tif").ReadPlane(0)));

        // The partners are on scales of their own, so each estimate is first fitted to its partner by a line.
        double Psnr(float[] estimate)
        {
            var (offset, slope) = MathNet.Numerics.Fit.Line(Array.ConvertAll(estimate, x => (double)x), Array.ConvertAll(clean, y => (double)y));
            return 10 * Math.Log10(Math.Pow(peak ?? clean.Max(), 2) / estimate.Zip(clean, (x, y) => Math.Pow(offset + slope * x - y, 2)).Average());
        }
    }
}
