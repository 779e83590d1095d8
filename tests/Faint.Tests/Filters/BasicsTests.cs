using System.Text.Json.Nodes;

namespace Faint.Tests.Filters;

[TestClass]
public sealed class BasicsTests : Workspace
{
    [TestMethod]
    [DataRow("--peak 40 --sky 10", 50, 50)]
    [DataRow("--gain 4 --offset 100 --read-noise 3", 105, 29.0 / 16)]
    [DataRow("--noise euclidean --gamma 100", 20, 4)]
    [DataRow("--noise burg --gamma 50", 20 * 50 / 48.0, 20 * 50 / 48.0 * 20 * 50 / 48.0 / 47)]
    [DataRow("--noise shannon --gamma 50", 20.4, 400 * 1.02 / 50)]
    public void SimulateDrawsTheNoiseAskedFor(string options, double mean, double variance)
    {
        Write("in.fits", Scenes.Draw(200, 200, (_, _) => 20));
        Run($"simulate ~in.fits -o ~out.fits {options}").Succeeded();
        float[] drawn = Read("out.fits").Pixels();
        Assert.AreEqual(mean, drawn.Average(), Math.Sqrt(variance) / 50);
        Assert.AreEqual(variance, drawn.Average(value => Math.Pow(value - mean, 2)), 0.04 * variance);
    }

    [TestMethod]
    public void SimulateFollowsItsSeed()
    {
        Write("in.fits", Scenes.Star(1000));
        foreach (var (name, seed) in new[] { ("a", 4), ("b", 4), ("c", 5) })
            Run($"simulate ~in.fits -o ~{name}.fits --seed {seed}").Succeeded();
        CollectionAssert.AreEqual(Read("a.fits").Pixels(), Read("b.fits").Pixels());
        CollectionAssert.AreNotEqual(Read("a.fits").Pixels(), Read("c.fits").Pixels());
    }

    [TestMethod]
    public void SimulateBlursAPointIntoThePsf()
    {
        Write("in.fits", Scenes.Draw(128, 128, (x, y) => (x, y) == (64, 64) ? 1000 : 0));
        Run($"simulate ~in.fits -o ~out.fits --noise none --sky 100 --psf {Scenes.StarPsf}").Succeeded();
        Assert.IsLessThan(1e-3, Measures.Furthest(Scenes.Star(1000).Pixels(), Read("out.fits").Pixels()));
    }

    [TestMethod]
    public void CompareGivesTheTextbookValues()
    {
        Write("truth.fits", Scenes.Draw(20, 20, (_, _) => 100));
        Write("frame.tif", Scenes.Draw(20, 20, (_, _) => 110));
        JsonNode scores = Run("compare ~frame.tif ~truth.fits --json").Json;
        Assert.AreEqual(20, (double)scores["psnr"]!, 1e-9);
        Assert.AreEqual((2 * 100 * 110 + 1.0) / (100 * 100 + 110 * 110 + 1), (double)scores["ssim"]!, 1e-9);
        Assert.AreEqual(1.1, (double)scores["flux-ratio"]!, 1e-9);
    }
}
