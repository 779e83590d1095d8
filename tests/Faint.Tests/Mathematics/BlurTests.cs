using Faint.Bregman.Operators;

namespace Faint.Tests.Mathematics;

[TestClass]
public sealed class BlurTests
{
    // Lopsided, of even width and off centre, so that a flip or a shift shows.
    private static readonly Kernel Lopsided = new(Scenes.Uniform(6 * 9, 7, 0, 1), 6, 9, 2, 5);

    public static IEnumerable<(int, int, int, Boundary)> Cases =>
        from size in new[] { (1, 1, 1), (3, 4, 1), (17, 31, 2), (64, 48, 1), (101, 7, 3), (300, 257, 1) }
        from boundary in Enum.GetValues<Boundary>()
        select (size.Item1, size.Item2, size.Item3, boundary);

    [TestMethod]
    [DynamicData(nameof(Cases))]
    public void EqualsADirectConvolution(int width, int height, int channels, Boundary boundary)
    {
        var blur = new Blur(Lopsided, new Shape(width, height, channels), boundary, Workers.One);
        float[] scene = Scenes.Uniform(blur.Scene.Length, 1, 0, 1), data = new float[blur.Data.Length], direct = new float[data.Length];
        blur.Apply(scene, data);
        for (int i = 0; i < direct.Length; i++)
        {
            for (int k = 0; k < Lopsided.Values.Length; k++)
            {
                int x = Inside(i % width - (k % 6 - 2), blur.Scene.Width), y = Inside(i / width % height - (k / 6 - 5), blur.Scene.Height);
                direct[i] += Lopsided.Values[k] * scene[(i / (width * height) * blur.Scene.Height + y) * blur.Scene.Width + x];
            }
        }

        Assert.IsLessThan(2e-6, Measures.Furthest(direct, data));

        int Inside(int at, int length) =>
            boundary == Boundary.Periodic ? (at + 9 * length) % length : Math.Clamp(at + blur.Margin, 0, length - 1);
    }

    [TestMethod]
    [DataRow(5, Boundary.Open)]
    [DataRow(7, Boundary.Periodic)]
    [DataRow(2, Boundary.Periodic)]
    public void AVolumesBlurPutsThePsfAtAPoint(int slices, Boundary boundary)
    {
        var deep = new Kernel(Scenes.Uniform(3 * 4 * 4, 7, 0, 1), 3, 4, 1, 2, 1);
        var blur = new Blur(deep, new Shape(11, 9, slices), boundary, new Workers(2));
        float[] data = new float[blur.Data.Length], forward = new float[data.Length];
        blur.Apply(blur.Extend([.. data.Select((_, i) => i == (9 + 4) * 11 + 5 ? 1f : 0)]), forward);
        Assert.IsLessThan(1e-6, Measures.Furthest([.. data.Select((_, i) => At(i, 0) + (slices == 2 ? At(i, 2) : 0))], forward));

        float At(int i, int wrap) => deep[i % 11 - 5, i / 11 % 9 - 4, i / 99 - 1 + wrap];
    }
}
