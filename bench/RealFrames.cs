namespace Faint.Bench;

/// <summary>Observed frames, scored by what can be known without the truth or against a long exposure.</summary>
internal static class RealFrames
{
    public static void Print(Lab lab, string[] options)
    {
        Table.Head("Frame", "Figure", "Value");
        Frame galaxy = lab.Read(Lab.Data("real/sdss_ic3478.fits"));
        string[] camera = ["--gain", "4.725", "--offset", "-130.14", "--read-noise", "4.3"];
        var (sharp, report) = lab.Filter("deblur", galaxy, ["--psf", Lab.Data("real/sdss_ic3478_psf.fits"), .. camera]);
        Table.Row("IC 3478", "flux out over flux in", $"{(double)report["flux-out"]! / (double)report["flux-in"]!:F4}");
        Table.Row("IC 3478", "brightest pixel, out over in", $"{sharp.ReadPlane(0).Max() / galaxy.ReadPlane(0).Max():F2}");
        Table.Row("IC 3478", "reduced chi-square", $"{(double)report["chi-square"]!:F2}");

        Frame cells = lab.Read(Lab.Data("real/widefield_mito_1frame.tif"));
        float[] partner = lab.Read(Lab.Data("real/widefield_mito_400frames.tif")).ReadPlane(0);
        var (smoothed, width) = Enumerable.Range(10, 50).Select(tenths => tenths / 10.0)
            .Max(fwhm => (Psnr(lab.Filter("simulate", cells, "--noise", "none", "--psf", $"gaussian:{fwhm}").Result), fwhm));
        Table.Row("Mitochondria", "PSNR of the frame", $"{Psnr(cells):F2} dB");
        Table.Row("Mitochondria", $"after the best Gaussian (FWHM {width})", $"{smoothed:F2} dB");
        Table.Row("Mitochondria", "after `denoise`", $"{Psnr(lab.Filter("denoise", cells, options).Result):F2} dB");

        // The partner was rescaled by its source, and this line takes it to the frame's units.
        double Psnr(Frame frame) =>
            10 * Math.Log10(255 * 255 / frame.ReadPlane(0).Zip(partner, (x, y) => Math.Pow(x - (0.842 * y + 5.9), 2)).Average());
    }
}
