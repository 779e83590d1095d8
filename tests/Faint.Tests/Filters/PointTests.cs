using Faint.Bregman.Numerics;
using Faint.Imaging.Measuring.Points;

namespace Faint.Tests.Filters;

/// <summary>What becomes a point, and how it comes out.</summary>
[TestClass]
public sealed class PointTests : SkyWorkspace
{
    [TestMethod]
    [DataRow("moffat:3.5,3")]
    [DataRow("moffat:3.7,3")]
    [DataRow("moffat:3.3,3")]
    public void ABrightStarOnAGalaxyLeavesNoRingOrSpeckle(string psf)
    {
        var star = new Star(40.3, 45.8, 1e6);
        float[] result = Deblur(StarField.Observe(96, 96, [star], Galaxy), psf);

        Assert.AreEqual("tolerance", (string?)Report["stop"]);
        Assert.AreEqual(1, star.Around(result, 96, 6).Sum(Excess) / star.Flux, 0.015);
        foreach (var pixel in star.Around(result, 96, 20).Where(pixel => double.Hypot(pixel.Dx, pixel.Dy) > 6))
            Assert.AreEqual(0, Excess(pixel) / Math.Sqrt(pixel.Value), 1.5);

        static double Galaxy(int x, int y) => Sky + 800 * Math.Exp(-(Math.Pow(x - 55, 2) + Math.Pow(y - 50, 2)) / 1200);

        double Excess((double Dx, double Dy, float Value) pixel) =>
            pixel.Value - Galaxy((int)Math.Round(star.X + pixel.Dx), (int)Math.Round(star.Y + pixel.Dy));
    }

    [TestMethod]
    public void AStarWhoseWingsThePsfGetsWrongLeavesNoHole()
    {
        var star = new Star(40.3, 39.6, 2e6);
        float[] light = StarField.Draw(80, 80, [star], (_, _) => 0);
        Frame frame = Scenes.Draw(80, 80, (x, y) => Sky + 300 + light[y * 80 + x] * (1 + Lobes(x, y)));
        float[] result = Deblur(frame.Counted(), options: $"--background {Sky}");

        AssertFound([star], pixels: 0.1, share: 0.05);
        Assert.IsGreaterThan(-1, (result.Min() - Sky - 300) / Math.Sqrt(Sky + 300));

        double Lobes(int x, int y) => 0.2 * Math.Min(star.DistanceTo(x, y) / 8, 1) * Math.Cos(3 * Math.Atan2(y - star.Y, x - star.X));
    }

    [TestMethod]
    [DataRow("", 2)]
    [DataRow("--resolution 3", 3)]
    public void StarsOfEveryBrightnessComeOutRoundAndEquallyWide(string options, double width)
    {
        Star[] stars = [new(20.2, 20.7, 1e4), new(60.5, 21.5, 1e5), new(40, 60.3, 2e6)];
        float[] result = Deblur(Field(80, stars), options: options);

        foreach (Star star in stars)
        {
            Assert.AreEqual(width, Axes(star, result, 80, 2 * width).Long, 0.05 * width);
            Assert.AreEqual(width, Axes(star, result, 80, 2 * width).Short, 0.05 * width);
        }

        Assert.AreEqual(width, (double)Report["parameters"]!["resolution"]!);
        Assert.AreEqual($"{width}", Read("out.fits").Info.Find("FNTFWHM"));
    }

    [TestMethod]
    public void AtFullResolutionAPointIsAsNarrowAsTheGridAllows()
    {
        float[] result = Deblur(Field(48, new Star(20.25, 30, 1e5)), options: "--resolution full");

        Assert.AreEqual(0.75e5, result[30 * 48 + 20] - Sky, 2e3);
        Assert.AreEqual(0.25e5, result[30 * 48 + 21] - Sky, 2e3);
        Assert.IsNull(Read("out.fits").Info.Find("FNTFWHM"));
    }

    [TestMethod]
    [DataRow(3.0, 1)]
    [DataRow(4.5, 0.1)]
    public void AClosePairIsParted(double apart, double ratio)
    {
        Star[] stars = [new(30.2, 31.6, 1e5), new(30.2 + 0.6 * apart, 31.6 + 0.8 * apart, 1e5 * ratio)];
        Deblur(Field(64, stars));

        AssertFound(stars, pixels: 0.15, share: 0.08);
        Assert.Contains("blended", Catalogue[1].Flags);
    }

    [TestMethod]
    public void StarsByTheEdgeAndJustPastItLeaveNoRipple()
    {
        Star[] stars = [new(1.2, 20, 2e5), new(40, -1.2, 2e5), new(64, 50.5, 2e5)];
        float[] result = Deblur(Field(64, stars));

        AssertFound(stars, pixels: 0.5, share: 0.25);
        Assert.IsTrue(Array.TrueForAll(Catalogue, entry => entry.Flags == "edge"));
        Assert.IsLessThan(Noise, result.Where((_, i) => stars.All(star => star.DistanceTo(i % 64, i / 64) > 5)).Max(value => Math.Abs(value - Sky)));
    }

    [TestMethod]
    public void ASaturatedStarGetsItsFluxFromItsWings()
    {
        var star = new Star(40.4, 39.7, 3e6);
        Frame clipped = Field(80, star).Map((plane, _) => Array.ConvertAll(plane, value => Math.Min(value, 3e4f)));
        float[] result = Deblur(clipped, options: "--saturation 3e4");

        AssertFound([star], pixels: 0.1, share: 0.1);
        Assert.AreEqual("saturated", Catalogue[0].Flags);
        Assert.IsGreaterThan(Sky - Noise, result.Min());
    }

    [TestMethod]
    public void UndersampledStarsAreKeptAndACosmicRayIsNot()
    {
        Star[] stars = StarField.OnGrid(96, 96, 16, 3, random => random.LogUniform(2e4, 2e5));
        float[] fine = StarField.Draw(288, 288, stars.Select(star => new Star(3 * star.X + 1, 3 * star.Y + 1, star.Flux, 4.2)), (_, _) => Sky / 9);
        Frame binned = Scenes.Draw(96, 96, (x, y) =>
            x == 48 && y == 32 ? 3e4 : Enumerable.Range(0, 9).Sum(k => fine[(3 * y + k / 3) * 288 + 3 * x + k % 3]));
        Deblur(binned.Counted(), "stars");

        AssertFound(stars, pixels: 0.1, share: 0.05);
    }

    [TestMethod]
    public void ANucleusAKnotAndAFilamentAreNoStars()
    {
        Star star = new(20, 100, 3e4), nucleus = new(40.5, 40, 1e6, Fwhm: 5), knot = new(95, 30.3, 3e4, Fwhm: 5.5);
        IEnumerable<Star> filament = Enumerable.Range(0, 120).Select(i => new Star(60 + 0.5 * i, 95 + 8 * Math.Sin(i / 30.0), 2000));
        Deblur(Field(128, [star, nucleus, knot, .. filament]));

        AssertFound([star], pixels: 0.1, share: 0.05);
    }

    [TestMethod]
    public void ACrowdedFieldKeepsItsLightAndHasNoHoles()
    {
        Random random = Draws.Stream(2);
        Star[] stars = [.. Enumerable.Range(0, 150).Select(_ => new Star(random.Uniform(6, 90), random.Uniform(6, 90), random.LogUniform(1e3, 1e5)))];
        float[] result = Deblur(Field(96, stars));

        Assert.AreEqual(1, result.Sum(value => value - Sky) / stars.Sum(star => star.Flux), 0.02);
        Assert.IsInRange(0.7 * Sky, Sky, (double)Report["parameters"]!["background"]!);
        Assert.IsGreaterThan(Sky - 4 * Noise, result.Min());
        Assert.AreEqual(0, (int)Report["outlier-pixels"]!);
        Assert.IsGreaterThan(0.8, stars.Where(star => star.Flux > 1e4).Average(star => star.Match(Catalogue, 1) is null ? 0 : 1));
    }

    [TestMethod]
    public void ColoursShareThePlacesEvenWhereOneIsTooFaintToShowThem()
    {
        double[] fluxes = [1e5, 2e4, 300];
        var info = new FrameInfo(48, 48) { Channels = 3, IsColour = true };
        Deblur(Frame.Lazy(info, band => StarField.Draw(48, 48, [new Star(22.3 + 0.1 * band, 25.6, fluxes[band])], (_, _) => Sky)).Counted());

        Assert.HasCount(3, Catalogue);
        Assert.ContainsSingle(Catalogue.Select(entry => (entry.X, entry.Y)).Distinct());
        foreach (Entry entry in Catalogue)
            Assert.AreEqual(fluxes[entry.Channel], entry.Flux, 3 * entry.Error);
    }

    [TestMethod]
    public void ARawMosaicsStarKeepsItsPlaceAndColour()
    {
        var star = new Star(30.7, 33.2, 4e5, Fwhm: 5);
        double[] colour = [1, 0.6, 0.6, 0.25];
        float[] light = StarField.Draw(64, 64, [star], (_, _) => 0);
        Frame mosaic = Scenes.Draw(64, 64, (x, y) => Sky + colour[y % 2 * 2 + x % 2] * light[y * 64 + x]).Counted();
        float[] result = Deblur(mosaic.With(mosaic.Info with { Metadata = [new("BAYERPAT", "RGGB")] }), "moffat:5,3");

        Assert.HasCount(4, Catalogue);
        foreach (Entry entry in Catalogue)
        {
            Assert.IsLessThan(0.05, star.DistanceTo(entry.X, entry.Y));
            Assert.AreEqual(1, entry.Flux / (star.Flux * colour[entry.Channel] / 4), 0.03);
        }

        Assert.IsGreaterThan(Sky - Noise, result.Min());
    }

    [TestMethod]
    public void AFrameWithoutPointsIsRestoredAsIfNoneWereSought()
    {
        float[] result = Deblur(Scenes.Cells(96, 80, 300).Counted());
        Run($"deblur ~in.fits -o ~off.fits --psf {StarField.Psf} --points off --resolution full", StarField.Photons).Succeeded();

        Assert.IsEmpty(Catalogue);
        CollectionAssert.AreEqual(Read("off.fits").Pixels(), result);
    }

    [TestMethod]
    public void TheResultDoesNotDependOnTheThreads()
    {
        Frame field = Field(120, StarField.OnGrid(120, 120, 20, 1, random => random.LogUniform(2e3, 1e6)));

        CollectionAssert.AreEqual(Deblur(field, "stars", "--threads 1"), Deblur(field, "stars", "--threads 3"));
    }

    [TestMethod]
    [DataRow(0, 1, 4, 1)]
    [DataRow(150, 1, 4, 6)]
    [DataRow(150, 3, 4, 2)]
    [DataRow(150, 1, 20, 1)]
    [DataRow(1500, 1, 4, 16)]
    public void TheSearchTakesOnlyThreadsWhoseBlocksFitInMemory(int megabytes, int bands, double fwhm, int threads) =>
        Assert.AreEqual(threads, PointSearch.Within(megabytes << 20, new Workers(16), new Shape(2048, 2048, bands), fwhm).Count);

    [TestMethod]
    public void TorchGivesTheSameResult()
    {
        float[] result = Deblur(Field(48, new Star(20.3, 25, 1e5)), options: "--iterations 6");
        string command = $"deblur ~in.fits -o ~torch.fits --psf {StarField.Psf} --iterations 6 --engine torch";
        Spawn(command, [.. StarField.Photons, "--libtorch", Places.LibTorch()]).Succeeded();

        Assert.IsLessThan(0.5, Measures.Furthest(result, Read("torch.fits").Pixels()));
    }
}
