using Faint.Bregman.Numerics;

namespace Faint.Tests.Filters;

[TestClass]
public sealed class DefectTests : CameraWorkspace
{
    private const double Flux = 50_000, Sky = 1000;
    private static readonly double Noise = Math.Sqrt(Sky);
    private static readonly Frame Star = Scenes.Star(Flux, Sky).Counted().Load();

    [TestMethod]
    [DataRow("denoise", 0f)]
    [DataRow(Deblur, 0f)]
    [DataRow(Deblur, -9999f)]
    [DataRow("denoise", 65535f)]
    [DataRow(Deblur, 1e30f)]
    [DataRow("denoise", 1000.5f)]
    public void ABlankRegionKeepsItsValueAndHarmsNoNeighbour(string command, float fill)
    {
        static bool IsBlank(int x, int y) => x + 3 * y < 70 || x >= Side - 2;
        float[] result = Restore(command, Changed(Star, (x, y, value) => IsBlank(x, y) ? fill : value));
        ILookup<bool, float> parts = result[..(45 * Side)].Index()
            .ToLookup(pixel => IsBlank(pixel.Index % Side, pixel.Index / Side), pixel => pixel.Item);

        Assert.IsTrue(parts[true].All(value => value == fill));
        Assert.IsLessThan(0.7 * Noise, parts[false].Max(value => Math.Abs(value - Sky)));
        Assert.AreEqual(Enumerable.Range(0, result.Length).Count(i => IsBlank(i % Side, i / Side)), Figure("blank-pixels"));
        Assert.AreEqual("", Warnings);
    }

    [TestMethod]
    public void TheStarlessFrameHasTheBlankRegionToo()
    {
        Restore(Deblur, Changed(Star, (x, _, value) => x < 20 ? -5 : value), "--starless ~starless.fits");

        Assert.AreEqual(20 * Side, Read("starless.fits").Pixels().Count(value => value == -5));
    }

    [TestMethod]
    public void ABlankSliceDoesNotDarkenItsNeighbours()
    {
        Frame stack = Frame.Lazy(new FrameInfo(40, 40) { Slices = 8 }, _ => Scenes.Draw(40, 40, (_, _) => 50).Pixels()).Counted();
        float[][] slices = [.. Restore("deblur --psf gaussian:3,2", stack.Map((plane, z) => z == 3 ? new float[plane.Length] : plane)).Chunk(1600)];

        Assert.AreEqual(0, slices[3].Max());
        Assert.AreEqual(50, slices[2].Average(), 1);
        Assert.AreEqual(1600, Figure("blank-pixels"));
    }

    [TestMethod]
    [DataRow(0.05, 0)]
    [DataRow(0.05, 100)]
    [DataRow(8, 0)]
    [DataRow(3000, 0)]
    public void AShadowAndTheZerosOfAFaintFrameAreMeasurements(double light, double offset)
    {
        Restore("denoise", Resampled(Scenes.Draw(Side, Side, (x, _) => x < 50 ? 0 : light), 1.3).Counted(gain: 0.97, offset: offset));

        Assert.AreEqual(0, Figure("blank-pixels") + Figure("outlier-pixels"));
    }

    [TestMethod]
    [DataRow(Deblur, Sky, 0.0)]
    [DataRow(Deblur, 3.0, 0.0)]
    [DataRow(Deblur, 3.0, 0.4)]
    [DataRow("denoise", 3.0, 0.0)]
    public void ADeadPixelInAStarsCoreCostsNoFlux(string command, double sky, double response)
    {
        Restore(command, Changed(Scenes.Star(Flux, sky).Counted(), (x, y, value) => (x, y) == (65, 63) ? response * value : value));

        Assert.AreEqual(1, Read("out.fits").Photometry(sky).Flux / Flux, 0.03);
        Assert.IsInRange(1, 3, Figure("outlier-pixels"));
    }

    [TestMethod]
    [DataRow("denoise")]
    [DataRow(Deblur)]
    public void WeakWarmAndDeadLinesAreFilledIn(string command)
    {
        float[] result = Restore(command, Changed(Star, (x, y, value) =>
            y == 62 ? 0 : x is 100 or 101 ? 0.95 * value : x == 20 && y >= 40 ? value + 2 * Noise : value));
        double[] columns = [.. Enumerable.Range(0, Side).Select(x => Enumerable.Range(90, 38).Average(y => (double)result[y * Side + x]))];

        Assert.IsLessThan(0.25 * Noise, columns.Max(level => Math.Abs(level - Sky)));
        Assert.AreEqual(1, Read("out.fits").Photometry(Sky).Flux / Flux, 0.05);
        Assert.IsInRange(3 * Side + 80, 4 * Side, Figure("outlier-pixels"));
    }

    [TestMethod]
    public void ABrightTextureHasNoBadLines()
    {
        Frame texture = Resampled(Frame.Of(new FrameInfo(Side, Side), Scenes.Uniform(Side * Side, 3, 0, 80_000)), 1.2);
        Restore("denoise", texture.Counted(), Photons);

        Assert.IsLessThan(10, Figure("outlier-pixels"));
    }

    [TestMethod]
    [DataRow("denoise")]
    [DataRow(Deblur)]
    public void CosmicRaysInCornersAndAlongEdgesAreFilledIn(string command)
    {
        int[] hits = [0, Side - 1, 2 * Side - 1, 50, 51, 52, Side * Side - 1, 90 * Side + 20];
        float[] result = Restore(command, Changed(Star, (x, y, value) => hits.Contains(y * Side + x) ? value + 2000 : value));

        Assert.IsLessThan(Sky + Noise, hits.Max(i => result[i]));
        Assert.AreEqual(hits.Length, Figure("outlier-pixels"));
    }

    [TestMethod]
    public void DenoiseKeepsStarsThatAreNarrowerThanAPixel()
    {
        Star[] stars = [.. StarField.OnGrid(Side, Side, 16, 1, random => random.LogUniform(500, 50_000))
            .Select(star => star with { X = Math.Round(star.X), Y = Math.Round(star.Y), Fwhm = 0.8 })];
        Frame frame = StarField.Observe(Side, Side, stars, (_, _) => 100);
        float[] before = frame.Pixels(), after = Restore("denoise", frame, Photons);

        Assert.AreEqual(0, Figure("outlier-pixels"));
        Assert.IsGreaterThan(0.85, stars.Select(star => (int)star.Y * Side + (int)star.X).Min(i => after[i] / before[i]));
    }

    [TestMethod]
    [DataRow(3e6)]
    [DataRow(2e7)]
    public void SaturationIsFoundAfterAFlat(double flux)
    {
        float[] flat = Scenes.Uniform(Side * Side, 5, 0.78, 0.8), light = Scenes.Star(flux, Sky).Pixels();
        Frame raw = Scenes.Draw(Side, Side, (x, y) => flat[y * Side + x] * light[y * Side + x]).Counted();
        Restore(Deblur, Changed(raw, (x, y, value) => Math.Min(value, 60_000) / flat[y * Side + x]));

        Assert.AreEqual(raw.Pixels().Count(value => value >= 60_000), Figure("saturated-pixels"), 4);
        Assert.AreEqual(1, Read("out.fits").Photometry(Sky).Flux / flux, 0.05);
    }

    [TestMethod]
    public void ABrightBlurredDiscIsNotTakenForSaturation()
    {
        Frame disc = Resampled(Scenes.Draw(Side, Side, (x, y) => double.Hypot(x - 64, y - 64) < 9 ? 50_000 : 100), 2);
        Restore("denoise", disc.Counted(gain: 0.9));

        Assert.AreEqual(0, Figure("saturated-pixels"));
    }

    [TestMethod]
    public void MaskBitsChooseTheFlagsThatCount()
    {
        Write("mask.fits", Scenes.Draw(Side, Side, (x, y) => y == 5 ? x % 8 : 0));
        Restore("denoise", Star, "--mask ~mask.fits --mask-bits 4");

        Assert.AreEqual(Side / 2, Figure("masked-pixels"));
    }

    [TestMethod]
    [DataRow("", "names no Bayer pattern")]
    [DataRow("BAYERPAT=NONE", "names no Bayer pattern")]
    [DataRow("BAYERPAT=RGGB", "")]
    public void ABayerMosaicIsKnownByItsPixels(string cards, string warning)
    {
        Frame mosaic = Scenes.Draw(96, 96, (x, y) => new[] { 1000, 2000, 2000, 500 }[y % 2 * 2 + x % 2]);

        Assert.IsLessThan(25, Measures.Furthest(mosaic.Pixels(), Restore(Deblur, WithCards(mosaic.Counted(), cards))));
        Assert.AreEqual(warning.Length > 0, Warnings.Length > 0, Warnings);
        Assert.Contains(warning, Warnings);
    }

    [TestMethod]
    [DataRow("GGRGGBGGBGGRBRGRBGGGBGGRGGRGGBRBGBRG", "wider than 2 pixels")]
    [DataRow("RRGGRRGGGGBBGGBB", "wider than 2 pixels")]
    [DataRow("RRGG", "odd and even rows")]
    [DataRow("G", "show no mosaic")]
    public void AnyOtherPatternAndAStaleCardAreNamed(string pattern, string warning)
    {
        int period = (int)Math.Sqrt(pattern.Length);
        Frame frame = Changed(Scenes.Star(3e6, 500), (x, y, light) => light * (1 + "BRG".IndexOf(pattern[y % period * period + x % period])) / 3);
        Restore("denoise", WithCards(frame.Counted(), period == 2 ? "" : "BAYERPAT=RGGB"));

        Assert.Contains(warning, Warnings);
        Assert.AreEqual("auto", (string?)Report["parameters"]!["mosaic"]);
    }
}
