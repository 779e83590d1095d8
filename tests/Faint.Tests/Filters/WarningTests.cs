namespace Faint.Tests.Filters;

[TestClass]
public sealed class WarningTests : CameraWorkspace
{
    private static readonly Frame Cells = Resampled(Scenes.Cells(Side, Side, 3000), 1.2).Counted().Load();

    [TestMethod]
    public void SoundRunsWarnOfNothing()
    {
        foreach (SoundRun run in Enumerable.Range(500, 20).Select(SoundRun.Draw))
        {
            Restore(run.Filter, run.Frame, string.Join(' ', run.Options));
            Assert.AreEqual("", Warnings, run.Description);
        }
    }

    [TestMethod]
    [DataRow("denoise")]
    [DataRow("deblur --psf gaussian:2.83")]
    public void EveryRunHasAVerdictAndAResidualOfUnitNoise(string command)
    {
        Restore(command, Resampled(Scenes.Cells(Side, Side, 100), 1.2).Counted(), "--residual ~residual.fits");

        Assert.AreEqual(Figure("chi-square"), Read("residual.fits").Pixels().Where(float.IsFinite).Average(value => value * value), 0.01);
        Assert.AreEqual(0.9, (double)Report["verdict"]!["chi-square"]!, 0.15);
        Assert.AreEqual(1, (double)Report["verdict"]!["flux-ratio"]!, 0.005);
        Assert.AreEqual(command == "denoise" ? 0 : 2.83, (double?)Report["verdict"]!["psf-fwhm"] ?? 0, 0.02);
    }

    [TestMethod]
    [DataRow("deblur --psf gaussian:8 --iterations 20", "a wrong PSF")]
    [DataRow("denoise --strength 60", "too high a strength")]
    [DataRow("deblur --psf gaussian:2.83 --background 1500", "a background that is too high")]
    [DataRow("denoise --gain 0.05 --offset 0 --read-noise 0", "too well")]
    public void AFaultyFitIsNamedWithItsCause(string command, string cause)
    {
        Restore(command, Cells);

        Assert.Contains(cause, Warnings);
    }

    [TestMethod]
    public void LostFluxIsWarnedOf()
    {
        Restore("tv --psf gaussian:4.7 --strength 100", Scenes.Star(3000, 2).Counted(), Photons);

        Assert.Contains("of the light over the background", Warnings);
        Assert.IsLessThan(0.98, Figure("flux-ratio"));
    }

    [TestMethod]
    public void ARestoredFrameKeepsItsCameraAndIsToldThatItFitsTooWell()
    {
        Restore("denoise", Scenes.Star(30_000).Counted());
        Restore(Deblur, Read("out.fits"), "--iterations 5");

        Assert.AreEqual(1, Parameter("gain"));
        Assert.Contains("restored before", Warnings);
    }
}
