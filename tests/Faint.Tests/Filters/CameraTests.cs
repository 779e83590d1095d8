using System.Text.Json.Nodes;

namespace Faint.Tests.Filters;

[TestClass]
public sealed class CameraTests : Workspace
{
    private const string Photons = "--gain 1 --offset 0 --read-noise 0";

    [TestMethod]
    public void SaturatedPixelsAreReportedAndLeftOut()
    {
        Write("in.tif", Scenes.Star(5e6), depth: 16);
        Assert.Contains("saturated", Deblur("in.tif", Photons).Messages);
        Assert.AreEqual(25, (int)Report["saturated-pixels"]!);
        Assert.AreEqual(5e6, Read("out.fits").Photometry().Flux, 1e5);
    }

    [TestMethod]
    public void HotPixelsAndCosmicRaysAreCountedAndFilledInButStarsAreNot()
    {
        Frame clean = Scenes.Star(1e6).Counted();
        HashSet<int> hit =
            [20 * 128 + 20, 90 * 128 + 30, 90 * 128 + 31, 91 * 128 + 30, 91 * 128 + 31, .. Enumerable.Range(100, 9).Select(i => (i - 80) * 128 + i)];
        Write("in.fits", clean.Map((plane, _) => [.. plane.Select((value, i) => hit.Contains(i) ? value + 3000 : value)]));
        Deblur("in.fits", Photons);
        Assert.AreEqual(hit.Count, (int)Report["outlier-pixels"]!);
        Assert.IsLessThan(110, Read("out.fits").Pixels().Where((_, i) => hit.Contains(i)).Max());

        Deblur("in.fits", Photons + " --keep-outliers --iterations 10");
        Assert.IsGreaterThan(300, Read("out.fits").Pixels()[90 * 128 + 30]);
    }

    [TestMethod]
    [DataRow("deblur --psf gaussian:4")]
    [DataRow("denoise")]
    public void MaskedPixelsHaveNoWeight(string filter)
    {
        Write("in.fits", Scenes.Draw(64, 64, (x, _) => x is >= 30 and < 36 ? 900 : 100).Counted());
        Write("mask.tif", Scenes.Draw(64, 64, (x, _) => x is >= 30 and < 36 ? 8 : 0));
        Run($"{filter} ~in.fits -o ~out.fits --mask ~mask.tif {Photons} --report ~report.json").Succeeded();
        Assert.AreEqual(6 * 64, (int)Report["masked-pixels"]!);
        Assert.IsLessThan(120, Read("out.fits").Pixels().Max());
    }

    [TestMethod]
    [DataRow("deblur --psf gaussian:3", 64)]
    [DataRow("deblur --psf gaussian:3", 33)]
    [DataRow("denoise", 33)]
    public void ABayerMosaicKeepsItsColours(string filter, int side)
    {
        Frame mosaic = Scenes.Draw(side, side, (x, y) => new[] { 1000, 2000, 2000, 500 }[y % 2 * 2 + x % 2]);
        Write("in.fits", mosaic.With(mosaic.Info with { Metadata = [new("BAYERPAT", "RGGB")] }), depth: 16);
        Run($"{filter} ~in.fits -o ~out.fits").Succeeded();
        Assert.IsLessThan(5, Measures.Furthest(mosaic.Pixels(), Read("out.fits").Pixels()));
        Assert.AreEqual("RGGB", Read("out.fits").Info.Find("BAYERPAT"));
    }

    [TestMethod]
    public void AnOffsetFrameTakesThePatternOut()
    {
        Frame offset = Scenes.Draw(64, 64, (x, _) => x % 5 == 0 ? 140 : 90), counts = Scenes.Draw(64, 64, (_, _) => 30).Counted();
        Write("offset.fits", offset);
        Write("in.fits", counts.Map((plane, _) => [.. plane.Zip(offset.Pixels(), (a, b) => a + b)]));
        Deblur("in.fits", "--gain 1 --read-noise 0 --offset ~offset.fits");
        Assert.AreEqual(1, (double)Report["chi-square"]!, 0.1);
        Assert.AreEqual(30 + offset.Pixels().Average(), Read("out.fits").Pixels().Average(), 0.5);
    }

    [TestMethod]
    public void APixelFarUnderTheOffsetLeavesNoBlackDot()
    {
        Write("in.fits", Scenes.Draw(64, 64, (_, _) => 5).Counted().Map((plane, _) => [.. plane.Select((value, i) => i == 2000 ? -20 : value)]));
        Run($"denoise ~in.fits -o ~out.fits {Photons}").Succeeded();

        Assert.IsGreaterThan(1, Read("out.fits").Pixels().Min());
    }

    [TestMethod]
    public void ExcessNoiseDoublesTheVariance()
    {
        Write("in.fits", Scenes.Draw(64, 64, (_, _) => 100).Counted(gain: 0.05));
        Assert.Contains("fits the data poorly", Deblur("in.fits", "--gain 0.1 --offset 0 --read-noise 0").Messages);
        Deblur("in.fits", "--gain 0.1 --offset 0 --read-noise 0 --excess-noise 1.414");
        Assert.AreEqual(0.95, (double)Report["chi-square"]!, 0.15);
        Assert.AreEqual(0.1, (double)Report["parameters"]!["gain"]!);
    }

    [TestMethod]
    [DataRow(0)]
    [DataRow(0.5)]
    public void AVarianceMapGivesAResidualOfUnitNoise(double slope)
    {
        float[] light = Scenes.Star(30_000, sky: 0).Pixels(),
            variance = [.. light.Select((value, i) => (float)((i % 128 < 40 ? 400 : 25) + slope * value))];
        Random random = Bregman.Numerics.Draws.Stream(2);
        Write("in.fits",
            Scenes.Draw(128, 128, (x, y) => light[y * 128 + x] + Math.Sqrt(variance[y * 128 + x]) * Bregman.Numerics.Draws.Gaussian(random)));
        Write("variance.fits", Frame.Of(new FrameInfo(128, 128), variance));
        Deblur("in.fits", "--variance ~variance.fits --residual ~residual.fits");
        foreach (var side in Read("residual.fits").Pixels().Index().GroupBy(pixel => pixel.Index % 128 < 40, pixel => pixel.Item))
            Assert.AreEqual(1, side.Average(value => value * value), 0.1);
        Assert.AreEqual(30_000, Read("out.fits").Photometry(sky: 0).Flux, 900);
    }

    [TestMethod]
    [DataRow("the noise is correlated")]
    [DataRow("stretch")]
    public void NoiseThatDoesNotFitTheModelIsNamed(string warning)
    {
        Write("raw.fits", Scenes.Draw(200, 200, (x, y) => 5 + 600 * Math.Pow(Math.Sin(x / 40.0) * Math.Sin(y / 33.0), 4)).Counted());
        Run(warning == "stretch" ? "stretch ~raw.fits -o ~in.fits --bend 300 --black -20" : "simulate ~raw.fits -o ~in.fits --noise none --psf "
            + "gaussian:1.6").Succeeded();
        Assert.Contains(warning, Run("denoise ~in.fits -o ~out.fits").Succeeded().Messages);
        Assert.DoesNotContain("warning", Run("denoise ~raw.fits -o ~plain.fits").Succeeded().Messages);
    }

    [TestMethod]
    public void ASlopingSkyLeavesNoRingOnItsBrightSide()
    {
        Write("in.fits", Scenes.Draw(256, 200, (x, y) => 400 - x + 300_000 * Scenes.Gaussian(x - 64, y - 64)).Counted());
        Assert.Contains("sloping sky", Deblur("in.fits", Photons).Messages);
        Assert.IsGreaterThan(290, Read("out.fits").Photometry().Lowest);
    }

    [TestMethod]
    public void AutoStrengthIsWeakerOnTextureThanOnAFlatSky()
    {
        float[] texture = Scenes.Uniform(96 * 96, 3, 0, 2000);
        Write("texture.fits", Frame.Of(new FrameInfo(96, 96), texture));
        Run("simulate ~texture.fits -o ~busy.fits --psf gaussian:3").Succeeded();
        Write("flat.fits", Scenes.Draw(96, 96, (_, _) => 50).Counted());
        double[] chosen = [.. new[] { "busy.fits", "flat.fits" }.Select(file =>
            Deblur(file, "--psf gaussian:3 --strength auto --iterations 20") is not null ? (double)Report["parameters"]!["strength"]! : 0)];
        Assert.IsLessThan(1, chosen[0]);
        Assert.IsGreaterThanOrEqualTo(1, chosen[1]);
    }

    private JsonNode Report => ReadJson("report.json");

    private Outcome Deblur(string file, string options) => Run(
        $"deblur ~{file} -o ~out.fits --overwrite --report ~report.json {options} {(options.Contains("--psf") ? "" : "--psf " + Scenes.StarPsf)}")
            .Succeeded();
}
