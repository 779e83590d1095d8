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
    public void TheSampleComesCloserToItsTruth()
    {
        string samples = Path.Combine(Places.Root, "samples"), truth = Path.Combine(samples, "galaxy-truth.fits");
        Run("deblur -o ~out.fits --psf moffat:4,3", Path.Combine(samples, "galaxy.fits")).Succeeded();
        JsonNode before = Run("compare --json", Path.Combine(samples, "galaxy.fits"), truth).Json,
            after = Run("compare --json ~out.fits", truth).Json;
        Assert.IsGreaterThan((double)before["psnr"]! + 3, (double)after["psnr"]!);
        Assert.AreEqual(1, (double)after["flux-ratio"]!, 0.01);
    }
}
