namespace Faint.Tests.Filters;

/// <summary>Solving at the scale of a wide PSF.</summary>
[TestClass]
public sealed class BinningTests : SkyWorkspace
{
    private int? Binning => (int?)Report["parameters"]!["binning"];

    [TestMethod]
    [DataRow("gaussian:6", "", null)]
    [DataRow("gaussian:8", "", 2)]
    [DataRow("gaussian:15", "", 4)]
    [DataRow("gaussian:15x4@45", "", null)]
    [DataRow("gaussian:8", "--model science-1", null)]
    public void ItFollowsThePsfsNarrowestWidth(string psf, string options, int? binning)
    {
        Deblur(Scenes.Cells(45, 41, 100).Counted(), psf, $"--iterations 3 {options}");
        Assert.AreEqual(binning, Binning);
    }

    [TestMethod]
    public void ItStopsAsNearItsLimitAsASolveOfPixels()
    {
        Frame seen = Scenes.Cells(111, 97, 100).Counted();
        Deblur(seen, "gaussian:10", "--binning 2 --tolerance 1e-4 --iterations 400");
        double[] objective = [.. Report["objective"]!.AsArray().Select(value => (double)value!)];
        Assert.AreEqual("tolerance", (string)Report["stop"]!);
        Assert.IsLessThan(1e-4 / 4, (objective[^4] / objective[^1] - 1) / 3);
    }

    [TestMethod]
    public void ItIsNearerTheTruthAndKeepsTheLight()
    {
        Frame truth = Scenes.Draw(111, 97, (x, y) => 5 + 6e4 * Scenes.Gaussian(x - 40, y - 50, 6) + 5e4 * Scenes.Gaussian(x - 70, (y - 40) / 4.0, 5));
        Write("truth.fits", truth);
        Run("simulate ~truth.fits -o ~seen.fits --psf gaussian:10 --gain 1").Succeeded();
        float[] fine = Deblur(Read("seen.fits"), "gaussian:10", "--resolution full --binning 1");
        float[] binned = Deblur(Read("seen.fits"), "gaussian:10", "--resolution full");

        Assert.IsLessThan(Measures.Rms(fine, truth.Pixels()), Measures.Rms(binned, truth.Pixels()));
        Assert.AreEqual(1, binned.Total() / truth.Pixels().Total(), 0.01);
    }
}
