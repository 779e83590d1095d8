namespace Faint.Tests.Filters;

/// <summary>Inputs that trip other restoration tools, with nothing given but the PSF.</summary>
[TestClass]
public sealed class PitfallTests : Workspace
{
    [TestInitialize]
    public void WritePsf() => Write("g.fits", Spot(1));

    [TestMethod]
    public void APsfWithItsPeakInTheCornerIsRecentredAndSaysSo()
    {
        Write("in.fits", Scenes.Star(20_000));
        Write("g.fits", Scenes.Draw(15, 15, (x, y) => Scenes.Gaussian((x + 7) % 15 - 7, (y + 7) % 15 - 7)));

        Assert.Contains("corner", Deblur("in.fits").Messages);
        Assert.IsLessThan(0.1, double.Hypot(Read("out.fits").Photometry().X - 64, Read("out.fits").Photometry().Y - 64));
    }

    [TestMethod]
    public void ExactZerosGiveNoNaN()
    {
        Write("in.fits", Scenes.Star(20_000, sky: 0));
        Deblur("in.fits");

        Assert.AreEqual(20_000, Read("out.fits").Pixels().Total(), 200);
    }

    [TestMethod]
    public void NeitherThePsfsScaleNorTheFilesTypeMatters()
    {
        Frame star = Scenes.Star(20_000).Map((plane, _) => Array.ConvertAll(plane, MathF.Round));
        float[][] results = [.. new (string Name, int? Depth, double Scale)[] { ("in.fits", null, 1), ("in.tif", 16, 1024),
            ("in.png", 16, 32) }.Select(file =>
        {
            Write(file.Name, star, file.Depth);
            Write("g.fits", Spot(file.Scale));
            Deblur(file.Name);
            Assert.AreEqual(20_000, Read("out.fits").Photometry().Flux, 200);
            return Read("out.fits").Pixels();
        })];

        Assert.AreEqual(1, results[0].Total() / star.Pixels().Total(), 0.01);
        Assert.IsLessThan(0.5, results.Max(result => Measures.Furthest(result, results[0])));
    }

    [TestMethod]
    public void ANoiseFreeStarGetsNoRing()
    {
        Write("in.fits", Scenes.Star(200_000));
        Deblur("in.fits");

        Assert.IsGreaterThan(85, Read("out.fits").Photometry().Lowest);
    }

    [TestMethod]
    public void AStarPastSixteenBitsIsKeptInFloatsAndCountedInIntegers()
    {
        Write("in.tif", Scenes.Star(1e6), depth: 16);
        Deblur("in.tif");

        Assert.IsGreaterThan(65_535, Read("out.fits").Pixels().Max());
        Assert.MatchesRegex(@"\d+ pixels lay outside", Deblur("in.tif", "--depth 16").Messages);
    }

    [TestMethod]
    public void TheSkyGetsQuieterAndKeepsItsMean()
    {
        Write("in.fits", Scenes.Star(20_000).Counted());
        Deblur("in.fits");
        float[] sky = Read("out.fits").Pixels()[..(40 * 128)];

        Assert.AreEqual(100, sky.Average(), 0.5);
        Assert.IsLessThan(2, Math.Sqrt(sky.Average(value => Math.Pow(value - 100, 2))));
    }

    [TestMethod]
    public void NegativeValuesKeepTheirMeanWithNoCameraGiven()
    {
        Write("in.fits", Scenes.Draw(256, 256, (_, _) => 1).Counted(read: 3));
        Deblur("in.fits");

        Assert.AreEqual(1, Read("out.fits").Pixels().Average(), 0.1);
    }

    [TestMethod]
    public void APsfOfAnotherPixelSizeIsNamed()
    {
        Write("in.tif", Scenes.Star(20_000).With(new FrameInfo(128, 128) { PixelSize = new PixelSize(0.1, 0.1, "um") }));
        Write("g.tif", Spot(1).With(new FrameInfo(15, 15) { PixelSize = new PixelSize(0.05, 0.05, "um") }));

        Assert.Contains("0.05 um and the frame of 0.1 um", Run("deblur ~in.tif -o ~out.tif --psf ~g.tif --iterations 1").Succeeded().Messages);
    }

    private static Frame Spot(double scale) => Scenes.Draw(15, 15, (x, y) => scale * Scenes.Gaussian(x - 7, y - 7));

    private Outcome Deblur(string file, string options = "") => Run($"deblur ~{file} -o ~out.fits --psf ~g.fits --overwrite {options}").Succeeded();
}
