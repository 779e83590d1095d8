using Faint.Bregman.Operators;
using Faint.Imaging.Modelling;
using Faint.Imaging.Psfs;

namespace Faint.Tests.Filters;

[TestClass]
public sealed class VolumeTests : CameraWorkspace
{
    private const string WideField = $"deblur {Specimen.WideField} {Photons}", Confocal = $"deblur {Specimen.Confocal} {Photons}";

    [TestMethod]
    public void FilamentsBeatRichardsonLucyAndTheSpringsAndAreNoSpots()
    {
        var shape = new Shape(48, 48, 16);
        float[] truth = Specimen.Scaled(Specimen.Filaments(shape, 8, 2), 100, 2);
        float[] counts = Specimen.Counts(Specimen.Blurred(shape, truth, Specimen.ConfocalPsf));
        float[] springs = Restore(Confocal, Specimen.Stack(shape, counts), "--model science-1 --points off");
        float[] result = Restore(Confocal, Specimen.Stack(shape, counts));

        Assert.AreEqual(0, Figure("points"));
        Assert.IsGreaterThan(1, Specimen.Gain(result, Specimen.BestRichardsonLucy(shape, counts, Specimen.ConfocalPsf, truth, 80), truth));
        Assert.IsGreaterThan(0.2, Specimen.Gain(result, springs, truth));
        Measures.NeverRises(Report["objective"]!.AsArray().Select(value => (double)value!));
    }

    [TestMethod]
    [DataRow(0)]
    [DataRow(1.5)]
    public void AWideFieldBodyGetsItsLightBackWhateverTheObjectiveLosesAtItsRim(double apodisation)
    {
        var shape = new Shape(64, 64, 26);
        float[] body = Body(0), near = Body(2);
        float[] light = Specimen.Blurred(shape, Specimen.Scaled(body, 3000, 10), Specimen.WideFieldPsf(shape, apodisation));
        float[] result = Specimen.Scaled(Restore(WideField, Specimen.Stack(shape, Specimen.Counts(light))), 1, -10);

        Assert.AreEqual(apodisation, Parameter("apodisation"), 0.25);
        Assert.AreEqual(1, Measures.Dot(result, near) / (3000 * body.Total()), 0.07);
        Assert.AreNotEqual("iterations", (string?)Report["stop"]);

        float[] Body(int more) => Specimen.Draw(shape, (x, y, z) =>
            (Math.Pow(x - 30, 2) + Math.Pow(y - 33, 2)) / Math.Pow(15 + more, 2) + Math.Pow((z - 13.0) / (5 + more), 2) < 1 ? 1 : 0);
    }

    [TestMethod]
    public void LightFromBeyondTheStackDoesNotPileUpInItsEnds()
    {
        Shape whole = new(48, 48, 36), seen = whole with { Channels = 18 };
        float[] scene = Specimen.Draw(whole, (x, y, z) => 5 + (double.Hypot(x - 24, y - 24) < 9 && Math.Abs(z - 31) < 2 ? 3000 : 0));
        float[] light = Specimen.Blurred(whole, scene, Specimen.WideFieldPsf(whole))[(8 * 48 * 48)..(26 * 48 * 48)];
        float[] result = Restore(WideField, Specimen.Stack(seen, Specimen.Counts(light)), "--apodisation 0");

        // Rounding alone moves the share that stays between 0.3 and 0.4. With only one free slice past the end it is 0.7.
        Range lastTwo = ^(2 * 48 * 48)..;
        Assert.IsLessThan(0.5 * (light[lastTwo].Average() - 5), result[lastTwo].Average() - 5);
    }

    [TestMethod]
    public void ACoreAndAHazeGiveTheWholeBlur()
    {
        var shape = new Shape(128, 128, 24);
        Kernel psf = Specimen.WideFieldPsf(shape);
        SplitPsf split = SplitPsf.Of(psf, shape)!;
        float[] scene = Specimen.Cells(shape, 6, 1), whole = Specimen.Blurred(shape, scene, psf), core = Specimen.Blurred(shape, scene, split.Core);
        Shape bins = Haze.InBins(shape, split.Bin);
        float[] haze = Specimen.Blurred(bins, Binned(scene), split.BinnedHaze);
        float[] sum = [.. Binned(core).Zip(haze, (near, far) => split.CoreShare * near + (1 - split.CoreShare) * far)];

        Assert.IsLessThan(0.6, split.CoreShare);
        Assert.IsLessThan(0.01 * Binned(whole).Max(), Measures.Furthest(Binned(whole), sum));

        float[] Binned(float[] values) => Specimen.Draw(bins, (x, y, z) => Enumerable.Range(0, split.Bin * split.Bin)
            .Sum(k => values[(z * shape.Height + y * split.Bin + k / split.Bin) * shape.Width + x * split.Bin + k % split.Bin]));
    }

    [TestMethod]
    public void TilesOfAWideFieldStackAgreeWithTheWhole()
    {
        var shape = new Shape(208, 72, 16);
        float[] truth = Specimen.Scaled(Specimen.Cells(shape, 8, 3), 1000, 10);
        Frame stack = Specimen.Stack(shape, Specimen.Counts(Specimen.Blurred(shape, truth, Specimen.WideFieldPsf(shape))));
        const string Brief = WideField + " --apodisation 0 --iterations 12";
        float[] whole = Restore(Brief, stack), tiled = Restore(Brief, stack, "--memory 190MB");

        Assert.IsGreaterThan(1, Figure("tiles"));
        Assert.IsLessThan(0.25 * Measures.Rms(whole, truth), Measures.Rms(whole, tiled));
    }

    [TestMethod]
    public void SpotsAreListedWithTheirPlacesAndFluxesAndDrawnAtTheResolution()
    {
        var shape = new Shape(54, 54, 24);
        Emitter[] beads = Specimen.Scattered(shape, 18, i => 2000 * Math.Pow(1.7, i));
        float[] result = Restore(
            "deblur --gain 0.5 --offset 0 --read-noise 0 " + Specimen.Confocal,
            Specimen.Stack(shape, Specimen.Scaled(Specimen.Counts(Specimen.Emitters(shape, beads, 10)), 2)),
            "--catalogue ~spots.csv --starless ~rest.fits");
        (Emitter Emitter, double Error)[] rows = Specimen.Catalogue(At("spots.csv"));

        Assert.HasCount(beads.Length, rows);
        foreach (Emitter bead in beads)
        {
            var (found, error) = rows.MinBy(row => bead.Distance(row.Emitter.X, row.Emitter.Y, row.Emitter.Z));
            Assert.IsLessThan(0.35, bead.Distance(found.X, found.Y, found.Z));
            Assert.AreEqual(2 * bead.Flux, found.Flux, 3 * error);
            Assert.IsLessThan(0.1 * found.Flux, error);
        }

        float[] rest = Read("rest.fits").Pixels();
        Assert.AreEqual(2, Parameter("resolution"));
        Assert.AreEqual(1, (result.Total() - rest.Total()) / rows.Sum(row => row.Emitter.Flux), 0.002);
        Assert.IsLessThan(0.01 * result.Max(), rest.Max());
        Measures.NeverRises(Report["objective"]!.AsArray().Select(value => (double)value!));
    }

    [TestMethod]
    [DataRow(0.05)]
    [DataRow(3)]
    [DataRow(400)]
    public void NoiseAloneHasNoSpots(double level)
    {
        var shape = new Shape(64, 64, 16);
        Restore(Confocal, Specimen.Stack(shape, Specimen.Counts(Specimen.Draw(shape, (_, _, _) => level))), "--iterations 1");
        Assert.AreEqual(0, Figure("points"));
    }

    [TestMethod]
    [DataRow(1)]
    [DataRow(2)]
    [DataRow(3)]
    public void ALineThatLeavesTheStackEndsInNoSpot(int seed)
    {
        var shape = new Shape(48, 40, 16);
        float[] lines = Specimen.Draw(shape, (x, _, z) => 5 + (x % 16 == 8 && z == 8 ? 600 : 0));
        Restore(Confocal, Specimen.Stack(shape, Specimen.Counts(Specimen.Blurred(shape, lines, Specimen.ConfocalPsf), seed)), "--iterations 1");
        Assert.AreEqual(0, Figure("points"));
    }

    [TestMethod]
    public void EqualSpotsInTwoColoursComeOutEqual()
    {
        var shape = new Shape(40, 40, 16);
        var info = new FrameInfo(40, 40) { Channels = 2, Slices = 16 };
        Kernel[] psfs = new Instrument(Microscope.Widefield, new Objective(1.4, 1.518, 1.33, 0, IsVectorial: true), 0.1, 0.25)
            .Psfs([new Dye(0.46, 0.4), new Dye(0.67, 0.6)], new FrameInfo(200, 200) { Slices = 16 }, Workers.One);
        float[][][] channels = [.. psfs.Select(psf =>
            Specimen.Counts(Specimen.Draw(shape, (x, y, z) => 20 + 2e5 * psf[x - 20, y - 19, z - 8])).Chunk(1600).ToArray())];
        Restore($"deblur --psf optics --aperture 1.4 --wavelength 460,670 --pixel-size 0.1 --slice-spacing 0.25 {Photons}",
            Frame.Lazy(info, i => [.. channels[i % 2][i / 2]]), "--catalogue ~spots.csv");

        (Emitter Emitter, double Error)[] rows = Specimen.Catalogue(At("spots.csv"));
        Assert.HasCount(2, rows);
        Assert.AreEqual(1, rows[1].Emitter.Flux / rows[0].Emitter.Flux, 0.05);
    }

    [TestMethod]
    public void AModelForVolumesTakesNoPlanes()
    {
        Write("in.fits", Scenes.Cells(32, 32, 50).Counted());
        Run("deblur ~in.fits -o ~out.fits --psf gaussian:3 -q --model", Path.Combine(Places.Root, "models/science-volume.safetensors"))
            .Refused("flat PSF");
        Run("denoise ~in.fits -o ~out.fits -q --model", Path.Combine(Places.Root, "models/science-stack.safetensors")).Refused("three neighbouring");
    }
}
