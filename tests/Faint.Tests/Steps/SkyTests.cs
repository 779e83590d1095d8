using Faint.Imaging.Measuring;

namespace Faint.Tests.Steps;

[TestClass]
public sealed class SkyTests
{
    private static readonly Shape Plane = new(256, 256);

    [TestMethod]
    [DataRow(5)]
    [DataRow(200)]
    [DataRow(30_000)]
    public void TheLevelLiesALittleUnderAnEvenSkyWhateverIsOnIt(double sky)
    {
        float[] counts = Scenes.Draw(256, 256, (x, y) => x < 20 ? double.NaN : sky + 1e7 * Scenes.Gaussian(x - 99, y - 99, 15))
            .Map((plane, _) => [.. plane.Zip(Scenes.Uniform(plane.Length, 1, -1, 1), (mean, draw) => mean + draw * MathF.Sqrt(3 * mean))]).Pixels();

        Assert.IsInRange(sky - 1.6 * Math.Sqrt(sky), sky, Sky.Estimate(Plane, counts, dark: 0));
    }

    [TestMethod]
    public void TheLevelIsNeverUnderADarkPixel() =>
        Assert.AreEqual(25, Sky.Estimate(Plane, Scenes.Draw(256, 256, (_, _) => 25).Counted().Pixels(), dark: 25));

    [TestMethod]
    public void ASurfaceFollowsVignettingFromBelow()
    {
        Frame sky = Scenes.Draw(256, 256, (x, y) => 900 + 0.3 * x - 0.006 * (Math.Pow(x - 128, 2) + Math.Pow(y - 128, 2)));
        float[] surface = SkySurface.Estimate(Plane, sky.Counted().Pixels(), dark: 0)!;

        double[] gaps = [.. sky.Pixels().Zip(surface, (level, under) => (level - under) / Math.Sqrt(level))];
        Assert.IsGreaterThan(0, gaps.Min());
        Assert.IsLessThan(3, gaps.Average());
    }
}
