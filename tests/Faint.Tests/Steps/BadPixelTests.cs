using Faint.Imaging.Measuring;
using Faint.Imaging.Observing;
using Faint.Imaging.Psfs;

namespace Faint.Tests.Steps;

[TestClass]
public sealed class BadPixelTests
{
    private const int Side = 128;

    [TestMethod]
    public void AHotPixelAndATrackAreFoundAndABrightStarIsNot()
    {
        int[] hits = [10 * Side + 100, 90 * Side + 20, 91 * Side + 21, 92 * Side + 22, 92 * Side + 23];
        float[] counts = Scenes.Star(3e6).Counted().Pixels();
        Array.ForEach(hits, i => counts[i] += 2000);

        CollectionAssert.AreEquivalent(hits, Find(counts));
    }

    [TestMethod]
    public void DeadPixelsAndRowsAreFoundAndTheGapBetweenTwoStarsIsNot()
    {
        int[] dead = [20 * Side + 30, .. Enumerable.Range(100 * Side + 40, 30)];
        float[] counts = Scenes.Draw(Side, Side, (x, y) => 1000 + 1e6 * (Scenes.Gaussian(x - 59, y - 64) + Scenes.Gaussian(x - 69, y - 64)))
            .Counted().Pixels();
        Array.ForEach(dead, i => counts[i] = 100);

        List<int> found = Find(counts);
        CollectionAssert.IsSubsetOf(dead, found);
        Assert.IsLessThan(2, found.Count - dead.Length);
        Assert.DoesNotContain(64 * Side + 64, found);
    }

    [TestMethod]
    [DataRow(0.1)]
    [DataRow(3)]
    [DataRow(1000)]
    public void PhotonNoiseAloneHasNone(double sky) => Assert.IsEmpty(Find(Scenes.Draw(Side, Side, (_, _) => sky).Counted().Pixels()));

    private static List<int> Find(float[] counts) =>
        BadPixels.Find(new Observation(new PlaneGroup(0, [0]), new Shape(Side, Side), counts), 0, PsfProfile.Sample(Scenes.StarPsf));
}
