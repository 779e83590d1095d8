using Faint.Bregman.Numerics;

namespace Faint.Tests.Filters;

[TestClass]
public sealed class FewPhotonTests : CameraWorkspace
{
    [TestMethod]
    [DataRow("deblur --psf moffat:4,3")]
    [DataRow("deblur --psf moffat:2,3")]
    [DataRow("denoise")]
    public void ATwentiethOfAPhotonKeepsItsFluxAndMakesNoDots(string command)
    {
        Frame frame = Scenes.Draw(Side, Side, (_, _) => 0.05).Counted();
        float[] result = Restore(command, frame);

        Assert.AreEqual(1, result.Total() / frame.Pixels().Total(), 0.01);
        Assert.IsLessThan(0.025, Measures.Rms(result, Scenes.Draw(Side, Side, (_, _) => 0.05).Pixels()));
        Assert.AreEqual("", Warnings);
    }

    [TestMethod]
    public void AGivenBackgroundGainsNoFlux()
    {
        Frame model = Scenes.Draw(Side, Side, (_, y) => 0.1 + Math.Exp(-Math.Abs(y - 64) / 10.0)), frame = model.Counted();
        Write("model.fits", model);

        Assert.AreEqual(1, Restore(Deblur, frame, "--background ~model.fits").Total() / frame.Pixels().Total(), 0.02);
    }

    [TestMethod]
    [DataRow(Deblur, 1)]
    [DataRow(Deblur, 30_000)]
    [DataRow("denoise", 1)]
    public void AGapOfLowExposureComesOutAtTheLevelRoundIt(string command, double unit)
    {
        Frame exposure = Scenes.Draw(Side, Side, (x, y) => y < 4 ? 0 : x is >= 58 and < 70 ? 0.3 : 1);
        Write("exposure.fits", Changed(exposure, (_, _, share) => unit * share));
        float[] result = Restore(command, Changed(exposure, (_, _, share) => 3 * share).Counted(), $"--exposure ~exposure.fits {Photons}");

        Assert.AreEqual(3, result.Where((_, i) => i >= 4 * Side && i % Side is >= 58 and < 70).Average(), 0.25);
        Assert.IsLessThan(5, result.Max());
        Assert.AreEqual(4 * Side, Figure("blank-pixels"));
        Assert.AreEqual(1, Figure("chi-square"), 0.1);
    }

    [TestMethod]
    [DataRow(0.3, 0.7)]
    [DataRow(4, 2.2)]
    public void ReadNoiseLeavesNoPits(double light, double read)
    {
        float[] result = Restore("denoise", Scenes.Draw(Side, Side, (_, _) => light).Counted(read: read));

        Assert.IsGreaterThan(light - 0.4 * read, result.Min());
    }

    [TestMethod]
    public void NoiseWithHeavyTailsLeavesNoSpecks()
    {
        Random random = Draws.Stream(4);
        float[] result = Restore("denoise", Scenes.Draw(Side, Side, (_, _) => 50 + (random.Chance(0.01) ? 4 : 1) * random.Gaussian()));


        // About 130 pixels of the frame have the wider noise and are over 1 from the level.
        Assert.IsLessThan(20, result.Count(value => Math.Abs(value - 50) > 1));
    }
}
