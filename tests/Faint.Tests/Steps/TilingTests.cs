using Faint.Imaging.Tiles;

namespace Faint.Tests.Steps;

[TestClass]
public sealed class TilingTests
{
    private const double BytesPerValue = 30_000;

    [TestMethod]
    [DataRow(501, 333, 1, false)]
    [DataRow(501, 333, 1, true)]
    [DataRow(200, 70, 60, false)]
    public void TilesFitInMemoryAndTheirCoresMakeUpTheWhole(int width, int height, int slices, bool periodic)
    {
        var whole = new Shape(width, height, slices);
        var context = new PlainContext();
        List<Tile> tiles = new Tiling(whole, 20, 8, tile => BytesPerValue * tile.Length)
        { OverlapInDepth = slices > 1 ? 4 : null, Periodic = periodic }
            .Plan(context);
        float[] values = Scenes.Uniform(whole.Length, 1, 1, 2);
        float[]? gathered = null;
        foreach (Tile tile in tiles)
            tile.Gather(tile.Cut(values, whole), ref gathered, whole);

        Assert.IsGreaterThan(2, tiles.Count);
        Assert.IsLessThan(context.Memory, tiles.Max(tile => BytesPerValue * tile.Shape.Length));
        Assert.AreEqual(whole.Length, tiles.SelectMany(tile => tile.CoreRows(whole)).Sum(row => row.Length));
        Assert.IsTrue(tiles.TrueForAll(tile => tile.X.From - tile.X.Start >= (periodic || tile.X.From > 0 ? 20 : 0)));
        CollectionAssert.AreEqual(values, gathered);
    }

    [TestMethod]
    public void AFrameThatCannotFitIsRefusedWithWhatItNeeds()
    {
        var tiling = new Tiling(new Shape(20_000, 20_000), 20, 8, tile => 100.0 * tile.Length);

        Assert.Contains("pass --memory", Assert.Throws<BadInputException>(() => tiling.Plan(new PlainContext())).Message);
    }
}
