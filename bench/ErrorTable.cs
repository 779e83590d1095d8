using System.Numerics.Tensors;
using Faint.Bregman.Operators;
using Faint.Tests.Support;

namespace Faint.Bench;

/// <summary>--error against the spread of repeated exposures of the sample's scene, and against the whole error.</summary>
internal static class ErrorTable
{
    private const int Exposures = 5;

    public static void Print(Lab lab, string[] options)
    {
        Table.Head("Root mean square, over the stated error", "Peak", "Spread of exposures", "Distance from the truth");
        var info = new FrameInfo(Sample.Side, Sample.Side);
        float[] scene = Sample.Scene(softStars: 0);
        float[] blurred = Specimen.Blurred(new Shape(Sample.Side, Sample.Side), scene, Imaging.Psfs.PsfProfile.Sample(Sample.Psf), Boundary.Open);
        foreach (var (filter, peak) in from filter in new[] { "deblur", "denoise" } from peak in new[] { 20, 2000 } select (filter, peak))
        {
            double light = peak / scene.Max();
            string[] words =
                [.. StarField.Photons, .. filter == "deblur" ? ["--psf", Sample.Psf, "--points", "off"] : Array.Empty<string>(), .. options];
            float[][] results = [.. Enumerable.Range(0, Exposures).Select(seed => lab.Filter(
                filter, Frame.Of(info, Specimen.Counts(Specimen.Scaled(blurred, light), seed)),
                seed == 0 ? [.. words, "--error", lab.At("error.fits")] : words).Result.ReadPlane(0))];
            float[] error = lab.Read("error.fits").ReadPlane(0), truth = Specimen.Scaled(filter == "deblur" ? scene : blurred, light);
            double stated = TensorPrimitives.Norm(error), whole = results.Average(result => TensorPrimitives.Distance(result, truth));
            double spread = Math.Sqrt(results.Zip(results[1..], (a, b) => Math.Pow(TensorPrimitives.Distance(a, b), 2)).Average() / 2);
            Table.Row($"`{filter}`", $"{peak}", $"{spread / stated:F2}", $"{whole / stated:F2}");
        }
    }
}
