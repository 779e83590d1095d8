using System.Text.Json.Nodes;
using Faint.Bregman.Numerics;

namespace Faint.Tests.Filters;

[TestClass]
public sealed class PsfTests : Workspace
{
    [TestMethod]
    [DataRow("", true)]
    [DataRow("--keep-psf", false)]
    public void APsfFilesPedestalIsSubtractedUnlessItIsToBeKept(string flag, bool subtracted)
    {
        Write("bead.fits", Scenes.Draw(41, 41, (x, y) => 100 + 5e4 * Scenes.Gaussian(x - 20, y - 20)).Counted());
        Write("in.fits", Scenes.Star(5e4).Counted());
        Outcome run = Run($"deblur ~in.fits -o ~out.fits --psf ~bead.fits --points off --iterations 1 {flag}").Succeeded();

        Assert.AreEqual(subtracted, run.Messages.Contains("pedestal", StringComparison.Ordinal));
    }

    [TestMethod]
    [DataRow("gaussian:2.5", 2.5)]
    [DataRow("moffat:4,2.5", 4)]
    [DataRow("gaussian:7", 7)]
    public void StarsGiveTheWidthDespiteSaturationAndGalaxies(string psf, double width)
    {
        Random random = Draws.Stream(4);
        var stars = Enumerable.Range(0, 60)
            .Select(_ => (X: random.Uniform(0, 300), Y: random.Uniform(0, 300), Flux: random.LogUniform(2e3, 4e6))).ToList();
        double beta = psf[0] == 'm' ? 2.5 : 200, core = width * width / 4 / (Math.Pow(2, 1 / beta) - 1);
        Write("in.fits", Scenes.Draw(300, 300, (x, y) => 200 + stars.Select((star, i) => (i % 6 == 0 ? 4 * core : core) is var own
            ? star.Flux * (beta - 1) / (Math.PI * own) * Math.Pow(1 + (Math.Pow(x - star.X, 2) + Math.Pow(y - star.Y, 2)) / own, -beta)
            : 0).Sum()).Counted(), 16);
        Assert.StartsWith("FWHM", Run("psf ~in.fits -o ~psf.fits --report ~report.json").Succeeded().Output);
        Assert.AreEqual(width, (double)Report["fwhm-x"]!, 0.05 * width);
        Assert.AreEqual(width, (double)Report["fwhm-y"]!, 0.05 * width);
        Assert.AreEqual(1, Read("psf.fits").Pixels().Total(), 1e-4);
    }

    [TestMethod]
    public void WideStarsThatAreLostInTheNoiseStillGiveTheWidth()
    {
        Write("in.fits", Scenes.Draw(420, 350, (x, y) => 600 + 5000 * Scenes.Gaussian(x % 70 - 35, y % 70 - 35, 4.5)).Counted());

        Assert.Contains("stars are faint", Run("psf ~in.fits -o ~psf.fits --report ~report.json").Succeeded().Messages);
        Assert.AreEqual(2.3548 * 4.5, (double)Report["fwhm-x"]!, 0.53);
    }

    [TestMethod]
    public void BeadsGiveAVolumesPsf()
    {
        Write("in.tif",
            Stack(64, 28, (x, y, z) => 20 + new (double, double, double)[] { (16.3, 18, 13.4), (45, 20.6, 15), (30.5, 47, 12) }.Sum(bead =>
            3e4 * Scenes.Gaussian(x - bead.Item1, y - bead.Item2, 1.5) * Math.Exp(-Math.Pow(z - bead.Item3, 2) / (2 * 2.5 * 2.5)))).Counted());
        Run("psf ~in.tif -o ~psf.tif --report ~report.json").Succeeded();
        Assert.AreEqual(2.3548 * 1.5, (double)Report["fwhm-x"]!, 0.15);
        Assert.AreEqual(2.3548 * 2.5, (double)Report["fwhm-z"]!, 0.25);
    }

    [TestMethod]
    public void OpticsGiveTheTextbookWidthsFromMetadata()
    {
        var info = new FrameInfo(8, 8)
        {
            Channels = 2,
            Slices = 6,
            PixelSize = new PixelSize(0.04, 0.04, "um") { Z = 0.15 },
            Optics = new Optics { Aperture = 1.2, ImmersionIndex = 1.33, Wavelengths = [500, 650] },
        };
        Write("in.tif", Scenes.Numbered(info));
        Run("psf ~in.tif -o ~psf.tif --psf optics --optics-model scalar --report ~report.json").Succeeded();
        foreach (var (channel, wavelength) in new[] { 0.5, 0.65 }.Index())
        {
            JsonNode widths = Report["planes"]![channel]!;
            Assert.AreEqual(1, (double)widths["fwhm-x"]! * 0.04 / (0.514 * wavelength / 1.2), 0.03);
            Assert.AreEqual(1, (double)widths["fwhm-z"]! * 0.15 / (0.886 * wavelength / (1.33 - Math.Sqrt(1.33 * 1.33 - 1.2 * 1.2))), 0.05);
        }

        double wide = (double)Report["planes"]![0]!["fwhm-x"]!;
        Run("psf ~in.tif -o ~psf.tif --psf optics --optics-model scalar --microscope confocal --pinhole 0 --report ~report.json --overwrite")
            .Succeeded();
        Assert.AreEqual(0.70, (double)Report["planes"]![0]!["fwhm-x"]! / wide, 0.03);
    }

    [TestMethod]
    [DataRow("--psf stars", "no lone")]
    [DataRow("--psf optics", "add --aperture")]
    [DataRow("--psf optics --aperture 1.4 --pixel-size 65 --wavelength 520", "check --pixel-size")]
    [DataRow("--psf optics --aperture 1.4 --pixel-size 0.1 --immersion-index 1.33", "immersion index above")]
    public void APsfThatCannotBeHadIsRefused(string options, string cure)
    {
        Write("in.fits", Scenes.Draw(64, 64, (_, _) => 100).Counted());
        Run($"deblur ~in.fits -o ~out.fits -q {options}").Refused(cure);
    }

    [TestMethod]
    public void AStackShallowerThanItsPsfIsSharpenedInPlaceWithChannelsApart()
    {
        Frame bead = Stack(32, 5, (x, y, z) => 50 + 2e4 * Scenes.Gaussian(x - 15, y - 17, 2.2) * Math.Exp(-(z - 2) * (z - 2) / 19.0));
        Write("psf.tif", Stack(41, 21, (x, y, z) => Scenes.Gaussian(x - 20, y - 20) * Math.Exp(-(z - 10) * (z - 10) / 18.0)));
        Write("in.tif",
            Frame.Lazy(bead.Info with { Channels = 2 }, plane => plane % 2 == 0 ? bead.ReadPlane(plane / 2) : [.. Enumerable.Repeat(70f, 32 * 32)]));
        Run("deblur ~in.tif -o ~out.tif --psf ~psf.tif").Succeeded();
        float[] result = Read("out.tif").Pixels();
        Assert.AreEqual((4 * 32 + 17) * 32 + 15, Array.IndexOf(result, result.Max()));
        Assert.IsGreaterThan(2 * bead.Pixels().Max(), result.Max());
        Assert.IsLessThan(0.7, result.Where((_, i) => i / (32 * 32) % 2 == 1).Max(value => Math.Abs(value - 70)));
    }

    private JsonNode Report => ReadJson("report.json");

    private static Frame Stack(int side, int slices, Func<int, int, int, double> value) =>
        Frame.Lazy(new FrameInfo(side, side) { Slices = slices }, z => Scenes.Draw(side, side, (x, y) => value(x, y, z)).ReadPlane(0));
}
