using System.Text.Json.Nodes;
using Faint.Bregman.Operators;
using Faint.Imaging.Psfs;

namespace Faint.Tests.Steps;

/// <summary>PSF files as people have them: raw, noisy, or on another grid.</summary>
[TestClass]
public sealed class PsfFileTests : Workspace
{
    private static readonly FrameInfo Flat = new(8, 8), Deep = Flat with { Slices = 4 };

    private readonly PlainContext context = new();

    [TestMethod]
    [DataRow(41, 10, 100)]
    [DataRow(13, 10, 100)]
    [DataRow(101, 1000, -1000)]
    [DataRow(101, 0.3, 0)]
    [DataRow(201, 0.03, 0)]
    public void ARawBeadLosesItsPedestalAndKeepsItsCore(int side, double sky, double offset)
    {
        Frame bead = Spot(side, 1).Map((plane, _) => Array.ConvertAll(plane, share => (float)(sky + 5e4 * share))).Counted(offset: offset);
        Kernel kernel = Load(bead, Flat);

        Assert.AreEqual(1, Core(kernel) / Core(Load(Spot(side, 1), Flat)), 0.03);
        double pedestal = (double)context.Settled.GetValueOrDefault("psf-pedestal", 0.0);
        Assert.AreEqual(sky + offset, pedestal, 0.03 * 5e4 / (side * side) + 0.1 * Math.Sqrt(sky));
        Assert.IsEmpty(context.Warnings);
    }

    [TestMethod]
    public void ABeadStackOfSixteenBitsLosesItsPedestal()
    {
        Frame clean = Stack(25, 1, 15, 1);
        double light = clean.Pixels().Total();
        Write("bead.tif", clean.Map((plane, _) => Array.ConvertAll(plane, value => (float)(20 + 3e5 * value / light))).Counted(offset: 100), 16);

        Assert.IsLessThan(0.07, Difference(Load(clean, Deep), Load(Read("bead.tif"), Deep)));
        Assert.AreEqual(120, (double)context.Settled["psf-pedestal"], 1.2);
    }

    [TestMethod]
    [DataRow("lorentzian", 15)]
    [DataRow("lorentzian", 61)]
    [DataRow("rings", 11)]
    [DataRow("rings", 41)]
    [DataRow("trail", 21)]
    [DataRow("box", 9)]
    [DataRow("doughnut", 21)]
    public void ACleanPsfIsUnchanged(string kind, int side)
    {
        int middle = side / 2;
        Frame psf = Scenes.Draw(side, side, (x, y) => (kind, double.Hypot(x - middle, y - middle)) switch
        {
            ("lorentzian", double radius) => 1 / (1 + radius * radius / 4),
            ("rings", double radius) => Math.Pow(radius == 0 ? 1 : Math.Sin(radius) / radius, 2) / (1 + radius / 3),
            ("trail", _) => x == y ? 255 - Math.Abs(x - middle) : 0,
            ("doughnut", double radius) => radius is > 3 and < 8 ? 1 : 0,
            _ => 1,
        });
        Kernel kernel = Load(psf, Flat);

        double light = psf.Pixels().Total();
        foreach (var (i, value) in psf.Pixels().Index())
            Assert.AreEqual(value / light, kernel[i % side - middle, i / side - middle], 1e-7);
        Assert.IsEmpty(context.Settled);
    }

    [TestMethod]
    [DataRow("chandra_sgra_4683_counts.fits.gz", "chandra_sgra_4683_psf.fits.gz")]
    [DataRow("fermi_gc_counts.fits.gz", "fermi_gc_psf.fits.gz")]
    [DataRow("hst_galaxies.fits", "hst_galaxies_psf.fits")]
    [DataRow("sdss_ic3478.fits", "sdss_ic3478_psf.fits")]
    [DataRow("widefield_bead_stack.tif", "widefield_bead_stack_psf.tif")]
    public void ObservatoriesPsfsAreTakenAsTheyAre(string frame, string psf)
    {
        Outcome outcome = Run("psf -o ~psf.fits", Places.Data("data/real/" + frame), "--psf", Places.Data("data/real/" + psf)).Succeeded();
        Assert.DoesNotMatchRegex("pedestal|averaged|resampled|warning", outcome.Messages);
    }

    [TestMethod]
    [DataRow(2, 42, "OVERSAMP=2", "")]
    [DataRow(2, 43, "OVERSAMP=2", "")]
    [DataRow(3, 63, "OVERSAMP=3", "")]
    [DataRow(3, 64, "OVERSAMP=12 DET_SAMP=3", "")]
    [DataRow(4, 84, "OVERSAMP=4 CDELT1=-1E-4", "CDELT1=-1E-4")]
    [DataRow(1.5, 32, "PIXSCALE=0.24", "CD1_1=-6E-5 CD1_2=8E-5 CD2_1=8E-5 CD2_2=6E-5")]
    [DataRow(2, 42, "CDELT1=50 CUNIT1=mas", "PIXSCALE=0.1")]
    [DataRow(0.75, 17, "XPIXSZ=8", "XPIXSZ=6")]
    [DataRow(1, 21, "OVERSAMP=4 PIXELSCL=0.1", "PIXSCALE=0.1")]
    [DataRow(1, 21, "PIXSCALE=0.101", "PIXSCALE=0.1")]
    public void TheCardsBringAPsfToTheFramesGrid(double oversampling, int side, string psfCards, string frameCards)
    {
        Frame psf = Spot(side, oversampling);
        Kernel kernel = Load(psf.With(WithCards(psf.Info, psfCards)), WithCards(Flat, frameCards));

        Assert.IsLessThan(oversampling < 1 ? 0.03 : 0.003, Difference(Load(Spot(21, 1), Flat), kernel));
        Assert.AreEqual(oversampling, (double)context.Settled.GetValueOrDefault("psf-oversampling", 1.0), 1e-3);
        Assert.IsEmpty(context.Warnings);
    }

    [TestMethod]
    [DataRow(1, 3, 45)]
    [DataRow(2, 2, 30)]
    [DataRow(1, 0.75, 13)]
    public void ATiffsPixelSizeAndSpacingDoSoToo(int oversampling, double alongZ, int slices)
    {
        Frame psf = Stack(21 * oversampling, oversampling, slices, alongZ);
        Write("psf.tif", psf.With(psf.Info with { PixelSize = new(100.0 / oversampling, 100.0 / oversampling, "nm") { Z = 300 / alongZ } }));
        Kernel kernel = Load(Read("psf.tif"), Deep with { PixelSize = new(0.1, 0.1, "um") { Z = 0.3 } });

        Assert.IsLessThan(0.01, Difference(Load(Stack(21, 1, 15, 1), Deep), kernel));
        Assert.AreEqual(alongZ, (double)context.Settled["psf-oversampling-z"], 1e-3);
    }

    [TestMethod]
    [DataRow("OVERSAMP=1000", "")]
    [DataRow("CDELT1=1 CUNIT1=arcsec", "PIXSCALE=0.4")]
    [DataRow("PIXSCALE=0.0001", "PIXSCALE=0.36")]
    public void AScaleThatCannotBeRightIsPassedOverWithAWarning(string psfCards, string frameCards)
    {
        Frame psf = Spot(21, 1);

        Assert.AreEqual(0, Difference(Load(psf, Flat), Load(psf.With(WithCards(psf.Info, psfCards)), WithCards(Flat, frameCards))));
        Assert.Contains("no true calibration", context.Warnings.Single());
    }

    [TestMethod]
    public void ARunSaysAndRecordsWhatItDidToABinnedModel()
    {
        Frame psf = Spot(124, 4).Map((plane, _) => Array.ConvertAll(plane, share => 25 + 1e6f * share));
        Write("fine.fits", psf.With(WithCards(psf.Info, "OVERSAMP=4")));
        Write("in.fits", Scenes.Numbered(Flat));
        Run("bin ~fine.fits -o ~psf.fits --mode sum").Succeeded();
        Outcome outcome = Run("psf ~in.fits -o ~out.fits --psf ~psf.fits --report ~report.json").Succeeded();

        JsonNode parameters = ReadJson("report.json")["parameters"]!;
        Assert.Contains("stood on a pedestal", outcome.Messages);
        Assert.Contains("resampled to the frame's grid", outcome.Messages);
        Assert.AreEqual(100, (double)parameters["psf-pedestal"]!, 1);
        Assert.AreEqual(2, (double)parameters["psf-oversampling"]!);
        Assert.IsLessThan(0.01, Difference(Load(Spot(31, 1), Flat), Load(Read("out.fits"), Flat)));
    }

    private static FrameInfo WithCards(FrameInfo info, string cards) => info with
    {
        Metadata = [.. cards.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(card => card.Split('='))
            .Select(words => new MetadataEntry(words[0], words[1]))],
    };

    // A Moffat profile, 3.5 of the frame's pixels wide, that is integrated over its own pixels and sums to 1.
    private static Frame Spot(int side, double oversampling)
    {
        const int Parts = 5;
        const double CoreSquared = 11.78;
        Frame spot = Scenes.Draw(side, side, (x, y) => Enumerable.Range(0, Parts * Parts)
            .Sum(part => Math.Pow(1 + (Squared(x, part % Parts) + Squared(y, part / Parts)) / CoreSquared, -3)));
        float light = (float)spot.Pixels().Total();
        return spot.Map((plane, _) => Array.ConvertAll(plane, value => value / light));

        double Squared(int pixel, int part) => Math.Pow((pixel + (part + 0.5) / Parts - side / 2.0) / oversampling, 2);
    }

    private static Frame Stack(int side, double oversampling, int slices, double alongZ)
    {
        float[] spot = Spot(side, oversampling).Pixels();
        return Frame.Lazy(new FrameInfo(side, side) { Slices = slices }, z =>
            Array.ConvertAll(spot, value => (float)(value * Scenes.Gaussian((z - (slices - 1) / 2.0) / alongZ, 0))));
    }

    private static IEnumerable<(int X, int Y, int Z)> Offsets(int reach, int depth) =>
        from z in Enumerable.Range(-depth, 2 * depth + 1)
        from y in Enumerable.Range(-reach, 2 * reach + 1)
        from x in Enumerable.Range(-reach, 2 * reach + 1)
        select (x, y, z);

    private static double Core(Kernel kernel) => Offsets(4, 0).Sum(at => kernel[at.X, at.Y, at.Z]);

    private static double Difference(Kernel a, Kernel b) => Offsets(20, 10).Sum(at => Math.Abs(a[at.X, at.Y, at.Z] - b[at.X, at.Y, at.Z]));

    private Kernel Load(Frame psf, FrameInfo frame) => PsfFile.Read(psf, "psf", PsfCentre.Auto, frame, context).Single();
}
