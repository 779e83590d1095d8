using System.Text.Json.Nodes;

namespace Faint.Tests.Filters;

[TestClass]
public sealed class RealFrameTests : Workspace
{
    [TestMethod]
    public void AnSdssGalaxyGetsSharperAndKeepsItsFluxAndHeader()
    {
        string frame = Places.Data("data/real/sdss_ic3478.fits"), psf = Places.Data("data/real/sdss_ic3478_psf.fits");
        Run("deblur -o ~out.fits --gain 4.725 --offset -130.14 --read-noise 4.3 --report ~report.json --psf", psf, frame).Succeeded();
        float[] before = Read(frame).Pixels(), after = Read("out.fits").Pixels();
        Assert.AreEqual(1, after.Total() / before.Total(), 0.02);
        Assert.IsGreaterThan(1.2 * before.Max(), after.Max());
        Assert.IsInRange(0.7, 1.2, (double)ReadJson("report.json")["chi-square"]!);
        CollectionAssert.IsSubsetOf(Read(frame).Info.Metadata.ToArray(), Read("out.fits").Info.Metadata.ToArray());
    }

    [TestMethod]
    public void M51HasItsStarsPsfAndItsNucleusIsNoStar()
    {
        string frame = Places.Data("data/real/m51.fits");
        Run("deblur -o ~out.fits --psf stars --catalogue ~stars.csv --report ~report.json", frame).Succeeded();

        Assert.IsInRange(2.2, 2.9, (double)ReadJson("report.json")["psf-fwhm"]!);
        Assert.IsNull(new Star(257, 258, 0).Match(StarField.ReadCatalogue(At("stars.csv")), 3));
        AssertNoRings(Read(frame), Read("out.fits"));
    }

    [TestMethod]
    public void NoPointWandersOffAlongM51sBadRow()
    {
        string frame = Places.Data("data/real/m51.fits");
        Run("deblur -o ~early.fits --psf stars --catalogue ~first.csv --iterations 1", frame).Succeeded();
        Run("deblur -o ~out.fits --psf stars --catalogue ~stars.csv --iterations 30", frame).Succeeded();

        foreach (var (first, later) in StarField.ReadCatalogue(At("first.csv")).Zip(StarField.ReadCatalogue(At("stars.csv"))))
            Assert.IsLessThan(first.Fwhm, double.Hypot(first.X - later.X, first.Y - later.Y), $"{later}");
    }

    [TestMethod]
    public void TheBrightStarsOfAnAmateursStackHaveNoRings()
    {
        string frame = Places.Data("data/real/amateur_m27_stack.fits");
        Run("deblur -o ~out.fits --psf stars --catalogue ~stars.csv", frame).Succeeded();

        AssertNoRings(Read(frame), Read("out.fits"));
    }

    [TestMethod]
    public void MitochondriaComeCloserToTheLongExposureThanByAnySmoothing()
    {
        string frame = Places.Data("data/real/widefield_mito_1frame.tif");
        float[] truth = Array.ConvertAll(Read(Places.Data("data/real/widefield_mito_400frames.tif")).Pixels(), value => 0.842f * value + 5.9f);
        Run("denoise -o ~out.tif", frame).Succeeded();
        double smoothed = Enumerable.Range(5, 16).Min(quarters =>
        {
            Run($"simulate -o ~smooth.tif --overwrite --noise none --psf gaussian:{quarters / 4.0}", frame).Succeeded();
            return Measures.Rms(truth, Read("smooth.tif").Pixels());
        });
        Assert.IsGreaterThan(0.5, 20 * Math.Log10(smoothed / Measures.Rms(truth, Read("out.tif").Pixels())));
    }

    [TestMethod]
    public void NoObservedSceneHasARegionThatIsTakenForBlank()
    {
        string[] scenes = [.. Directory.GetFiles(Path.GetDirectoryName(Places.Data("data/real/m51.fits"))!)
            .Where(file => !file.Contains("psf", StringComparison.Ordinal) && !file.EndsWith(".md", StringComparison.Ordinal))];
        Assert.IsNotEmpty(scenes);
        foreach (string scene in scenes)
        {
            Frame frame = Read(scene);
            for (int plane = 0; plane < frame.Info.Planes; plane++)
                Assert.IsEmpty(Imaging.Observing.BlankRegions.Find(frame.ReadPlane(plane), frame.Info.Width).Blank, scene);
        }
    }

    [TestMethod]
    public void TheSampleComesCloserToItsTruth()
    {
        string samples = Path.Combine(Places.Root, "samples"), truth = Path.Combine(samples, "galaxy-truth.fits");
        Run("deblur -o ~out.fits --psf moffat:4,3", Path.Combine(samples, "galaxy.fits")).Succeeded();
        JsonNode before = Run("compare --json", Path.Combine(samples, "galaxy.fits"), truth).Json,
            after = Run("compare --json ~out.fits", truth).Json;
        Assert.IsGreaterThan((double)before["psnr"]! + 3, (double)after["psnr"]!);
        Assert.AreEqual(1, (double)after["flux-ratio"]!, 0.01);
    }

    // Near each of the brightest stars, the result goes hardly lower than the input does.
    private void AssertNoRings(Frame before, Frame after)
    {
        Entry[] stars = [.. StarField.ReadCatalogue(At("stars.csv")).Where(entry => entry.Channel == 0).Take(10)];
        Assert.HasCount(10, stars);
        foreach (Star star in stars.Select(entry => new Star(entry.X, entry.Y, entry.Flux)))
        {
            float[] was = Near(before, star);
            Assert.IsGreaterThan(was[0] - (was[was.Length / 2] - was[0]) / 4, Near(after, star)[0], $"{star}");
        }

        static float[] Near(Frame frame, Star star) =>
            [.. star.Around(frame.ReadPlane(0), frame.Info.Width, 20).Select(pixel => pixel.Value).Order()];
    }
}
