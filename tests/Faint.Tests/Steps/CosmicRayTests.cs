using Faint.Imaging.Measuring;
using Faint.Imaging.Observing;
using Faint.Imaging.Psfs;

namespace Faint.Tests.Steps;

[TestClass]
public sealed class CosmicRayTests
{
    [TestMethod]
    public void AHotPixelAndATrackAreFoundAndABrightStarIsNot()
    {
        int[] hits = [10 * 128 + 100, 90 * 128 + 20, 91 * 128 + 21, 92 * 128 + 22, 92 * 128 + 23];
        float[] counts = Scenes.Star(3e6).Counted().Pixels();
        Array.ForEach(hits, i => counts[i] += 2000);
        var seen = new Observation(new PlaneGroup(0, [0]), new Shape(128, 128), counts);

        CollectionAssert.AreEquivalent(hits, CosmicRays.Find(new Measurement(seen, new Background(90)), 0, PsfProfile.Sample(Scenes.StarPsf)));
    }
}
