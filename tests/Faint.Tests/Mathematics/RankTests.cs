using Faint.Imaging.Numerics;

namespace Faint.Tests.Mathematics;

[TestClass]
public sealed class RankTests
{
    [TestMethod]
    [DataRow(1)]
    [DataRow(3)]
    [DataRow(1000)]
    public void SelectingGivesWhatSortingDoes(int levels)
    {
        for (int count = 1; count < 40; count++)
        {
            float[] values = Array.ConvertAll(Scenes.Uniform(count, count, 0, levels), MathF.Floor), sorted = [.. values.Order()];
            for (int rank = 0; rank < count; rank++)
                Assert.AreEqual(sorted[rank], Ranks.At([.. values], rank));
        }
    }
}
