using Faint.Bregman.Numerics;

namespace Faint.Tests.Mathematics;

[TestClass]
public sealed class LocalMeanTests
{
    [TestMethod]
    [DataRow(1, 1, 1)]
    [DataRow(3, 50, 1)]
    [DataRow(47, 5, 3)]
    [DataRow(64, 33, 2)]
    public void ItIsTwoMirroredBoxesAtAnySize(int width, int height, int channels)
    {
        var shape = new Shape(width, height, channels);
        Random random = Draws.Stream(width);
        float[] image = [.. Enumerable.Range(0, shape.Length).Select(_ => random.NextSingle())];
        Assert.IsLessThan(1e-6, Measures.Rms(Box(Box(image)), LocalMean.Of(shape, image)));

        float[] Box(float[] source) => [.. Enumerable.Range(0, shape.Length).Select(i => (
            from dy in Enumerable.Range(-10, 21)
            from dx in Enumerable.Range(-10, 21)
            let row = i / (width * height) * height + Edges.Mirror(i / width % height + dy, height)
            select source[row * width + Edges.Mirror(i % width + dx, width)]).Average())];
    }
}
