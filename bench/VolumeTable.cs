using Faint.Tests.Support;

namespace Faint.Bench;

/// <summary>deblur on drawn volumes. Further words go to it.</summary>
internal static class VolumeTable
{
    public static void Print(Lab lab, string[] options)
    {
        Table.Head("dB over the best Richardson-Lucy", "Brightest voxel, photons", "`--model science-1`", "`deblur`", "Its iterations");
        var shape = new Shape(64, 64, 24);
        foreach (var (name, scene, psf, words) in new[]
        {
            ("Filaments, confocal", Specimen.Filaments(shape, 14, 1), Specimen.ConfocalPsf, Specimen.Confocal),
            ("Shells and bodies, confocal", Specimen.Cells(shape, 5, 1), Specimen.ConfocalPsf, Specimen.Confocal),
            ("Filaments, wide-field", Specimen.Filaments(shape, 14, 1), Specimen.WideFieldPsf(shape), Specimen.WideField),
            ("Shells and bodies, wide-field", Specimen.Cells(shape, 5, 1), Specimen.WideFieldPsf(shape), Specimen.WideField),
        })
        {
            foreach (int peak in new[] { 30, 300 })
            {
                float[] truth = Specimen.Scaled(scene, peak / Specimen.Blurred(shape, scene, psf).Max(), 2);
                float[] counts = Specimen.Counts(Specimen.Blurred(shape, truth, psf));
                float[] lucy = Specimen.BestRichardsonLucy(shape, counts, psf, truth, 150);
                string[] command = [.. words.Split(' '), .. StarField.Photons, "--resolution", "full", .. options];
                Frame springs = lab.Filter("deblur", Specimen.Stack(shape, counts), [.. command, "--model", "science-1", "--points", "off"]).Result;
                var (result, report) = lab.Filter("deblur", Specimen.Stack(shape, counts), command);
                Table.Row(name, $"{peak}", $"{Specimen.Gain(Values(springs), lucy, truth):F1}", $"{Specimen.Gain(Values(result), lucy, truth):F1}",
                    $"{report["iterations"]}");
            }
        }
    }

    /// <summary>Spots on a background of 10 photons.</summary>
    public static void Spots(Lab lab, string[] options)
    {
        Table.Head("A spot's photons", "Its peak", "In the catalogue", "Flux there, over the truth", "Scatter, over `flux-error`",
            "Light in the result");
        var shape = new Shape(112, 112, 24);
        foreach (int flux in new[] { 250, 500, 750, 1000, 2000, 10_000 })
        {
            Emitter[] beads = Specimen.Scattered(shape, 16, _ => flux);
            float[] light = Specimen.Emitters(shape, beads, 10);
            float[] result = Values(lab.Filter("deblur", Specimen.Stack(shape, Specimen.Counts(light)),
                [.. Specimen.Confocal.Split(' '), .. StarField.Photons, "--catalogue", lab.At("spots.csv"), .. options]).Result);
            (Emitter Emitter, double Error)[] found = [.. Specimen.Catalogue(lab.At("spots.csv"))
                .Where(row => beads.Any(bead => bead.Distance(row.Emitter.X, row.Emitter.Y, row.Emitter.Z) < 3))];
            float[] near = Specimen.Draw(shape, (x, y, z) => beads.Any(bead => bead.Distance(x, y, bead.Z + (z - bead.Z) * 0.7) < 4.5) ? 1 : 0);
            Table.Row($"{flux}", $"{light.Max() - 10:F0}", $"{100 * found.Length / beads.Length}%",
                found.Length > 1 ? $"{found.Average(row => row.Emitter.Flux) / flux:F2}" : "",
                found.Length > 1 ? $"{Math.Sqrt(found.Average(row => Math.Pow((row.Emitter.Flux - flux) / row.Error, 2))):F1}" : "",
                $"{100 * result.Zip(near, (value, inside) => inside * (value - 10.0)).Sum() / beads.Length / flux:F0}%");
        }
    }

    public static float[] Values(Frame frame) => [.. Enumerable.Range(0, frame.Info.Planes).SelectMany(frame.ReadPlane)];
}
