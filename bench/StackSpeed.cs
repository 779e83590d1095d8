using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using Faint.Bregman.Numerics;
using Faint.Bregman.Operators;
using Faint.Tests.Support;

namespace Faint.Bench;

/// <summary>Whole commands of the published program on movies and wide-field stacks. Run these while the machine does nothing else.</summary>
internal static class StackSpeed
{
    private const int Slices = 64;

    public static void Movie(Lab lab, string[] options)
    {
        Table.Head("A movie", "Seconds, each frame alone", "With its neighbours", "Ratio", "Peak memory, MB");
        foreach (var (command, side, frames) in new (string[], int, int)[]
        {
            (["denoise"], 512, 50), (["deblur", "--psf", "gaussian:3"], 256, 20), (["denoise"], 128, 100), (["denoise"], 128, 1000),
        })
        {
            var shape = new Shape(side, side, frames);
            string[] words = [.. command, lab.Write("movie.fits", Specimen.Movie(shape, Specimen.Counts(Specimen.Drifting(shape, 30, 0.3)))),
                "-o", lab.At("out.fits"), "--overwrite", "-q", .. StarField.Photons, .. options];
            double alone = Timing.Run(lab.Published, [.. words, "--neighbours", "0"]).Seconds;
            var (seconds, memory, _) = Timing.Run(lab.Published, words);
            Table.Row($"`{command[0]}` of {frames} frames of {side}×{side}", $"{alone:F1}", $"{seconds:F1}", $"{seconds / alone:F2}", $"{memory:F0}");
        }
    }

    /// <summary>FAINT_PYTHON names a Python with scikit-image.</summary>
    public static void WideField(Lab lab, string[] options)
    {
        const int Side = 512, Timed = 5;
        Frame stack = Draw(Side);
        Kernel whole = Specimen.WideFieldPsf(new Shape(Side, Side, Slices));
        File.WriteAllBytes(lab.At("frame.raw"), MemoryMarshal.AsBytes(VolumeTable.Values(stack).AsSpan()));
        double same = Lucy(whole), cut = Lucy(Kernel.Sample(64, Slices / 2 - 1, (x, y, z) => whole[x, y, z]));
        var (seconds, memory, report) = Deblur(lab, stack, options);
        Table.Head($"{Side}×{Side}×{Slices}, wide-field", "Iterations", "Seconds", "`deblur`'s time over it", "Peak memory, MB");
        Table.Row("`deblur`", $"{report["iterations"]}", $"{seconds:F0}", "1", $"{memory:F0}");
        Table.Row($"scikit-image's `richardson_lucy` with the same PSF, of {whole.Width}×{whole.Height}×{whole.Depth}", "50", $"{same:F0}",
            $"{seconds / same:F2}", "");
        Table.Row($"The same with the PSF cut to 129×129×{Slices - 1}", "50", $"{cut:F0}", $"{seconds / cut:F2}", "");

        // Its iterations all cost alike, so a few are timed.
        double Lucy(Kernel psf)
        {
            File.WriteAllBytes(lab.At("psf.raw"), MemoryMarshal.AsBytes(psf.Values));
            return 50.0 / Timed * CommandSpeed.Peer("scikit-image", lab.At("frame.raw"), lab.At("psf.raw"), $"{Slices}", $"{psf.Depth}", $"{Timed}");
        }
    }

    public static void LargeWideField(Lab lab, string[] options)
    {
        var (_, memory, report) = Deblur(lab, Draw(1024), ["--memory", "2GB", .. options]);
        Table.Head("Under `--memory 2GB`", "Tiles", "Iterations", "Stop", "Peak memory, MB");
        Table.Row($"1024×1024×{Slices}, wide-field", $"{report["tiles"]}", $"{report["iterations"]}", $"{report["stop"]}", $"{memory:F0}");
    }

    private static (double Seconds, double Megabytes, JsonNode Report) Deblur(Lab lab, Frame stack, string[] options) =>
        CommandSpeed.Time(lab, stack, ["deblur", .. Specimen.WideField.Split(' '), .. StarField.Photons, .. options]);

    // Shells, bodies and filaments, repeated across the field, with up to 300 photons in a voxel.
    private static Frame Draw(int side)
    {
        var cell = new Shape(128, 128, Slices);
        float[] scene = [.. Specimen.Cells(cell, 12, 1).Zip(Specimen.Filaments(cell, 30, 1), (a, b) => a + b)];
        var deep = cell with { Channels = 2 * Slices };
        float[] light = Specimen.Blurred(deep, [.. scene, .. new float[scene.Length]], Specimen.WideFieldPsf(new Shape(side, side, Slices)),
            Boundary.Periodic);
        light = Specimen.Scaled(light, 300 / light.Max(), 5);
        return Frame.Lazy(new FrameInfo(side, side) { Slices = Slices }, z =>
        {
            Random random = Draws.Stream(1, z);
            return [.. Enumerable.Range(0, side * side).Select(i =>
                (float)random.Photons(light[(z * cell.Height + i / side % cell.Height) * cell.Width + i % side % cell.Width]))];
        });
    }
}
