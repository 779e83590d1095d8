using Faint.Bregman.Numerics;
using Faint.Bregman.Operators;
using Faint.Imaging.Modelling;

namespace Faint.Tests.Mathematics;

/// <summary>What holds for every operator.</summary>
[TestClass]
public sealed class OperatorTests
{
    // Lopsided, of even width and off centre, so that a flip or a shift shows.
    private static readonly Kernel[] Flat = [.. Enumerable.Range(7, 3).Select(seed => new Kernel(Scenes.Uniform(6 * 9, seed, 0, 1), 6, 9, 2, 5))];
    private static readonly Kernel Deep = new(Scenes.Uniform(3 * 4 * 4, 7, 0, 1), 3, 4, 1, 2, 1);

    public static IEnumerable<(string, int, int, int, Boundary)> Cases =>
        from kind in new[] { "blur", "volume", "varying", "binned" }
        from size in new[] { (1, 1, 1), (3, 4, 1), (17, 31, 2), (64, 48, 1), (101, 7, 3), (11, 9, 7), (300, 257, 1) }
        where kind == "blur" || size.Item3 > 1 == (kind == "volume")
        from boundary in Enum.GetValues<Boundary>()
        select (kind, size.Item1, size.Item2, size.Item3, boundary);

    [TestMethod]
    [DynamicData(nameof(Cases))]
    public void TheAdjointMatches(string kind, int width, int height, int channels, Boundary boundary)
    {
        IFrameOperator blur = Make(kind, new Shape(width, height, channels), boundary);
        float[] scene = Scenes.Uniform(blur.Scene.Length, 1, -1, 1), data = Scenes.Uniform(blur.Data.Length, 2, -1, 1);
        float[] forward = new float[data.Length], back = new float[scene.Length];
        blur.Apply(scene, forward);
        blur.Adjoint(data, back);

        Assert.AreEqual(Measures.Dot(forward, data), Measures.Dot(scene, back), 1e-6 * Math.Sqrt(scene.Length));
    }

    [TestMethod]
    [DynamicData(nameof(Cases))]
    public void ThePreconditionerIsSymmetricAndPositive(string kind, int width, int height, int channels, Boundary boundary)
    {
        IFrameOperator blur = Make(kind, new Shape(width, height, channels), boundary);
        float[] a = Scenes.Uniform(blur.Scene.Length, 1, -1, 1), b = Scenes.Uniform(a.Length, 2, -1, 1), pa = [.. a], pb = [.. b];
        blur.Precondition(pa, 0.3f);
        blur.Precondition(pb, 0.3f);
        AssertBoth();

        (pa, pb) = ([.. a], [.. b]);
        blur.Precondition(pa, new Transfer(Shift: 0.3f) { Knee = 1 });
        blur.Precondition(pb, new Transfer(Shift: 0.3f) { Knee = 1 });
        AssertBoth();

        void AssertBoth()
        {
            Assert.AreEqual(Measures.Dot(pa, b), Measures.Dot(a, pb), 1e-5 * Math.Sqrt(a.Length));
            Assert.IsGreaterThan(Measures.Dot(a, a) / 1.31, Measures.Dot(a, pa));
        }
    }

    [TestMethod]
    public void AVaryingBlurSpreadsAPointByThePsfOfItsOwnPlace()
    {
        IFrameOperator blur = Make("varying", new Shape(40, 30), Boundary.Open);
        var light = new float[blur.Data.Length];
        blur.Apply(blur.Extend(Scenes.Draw(40, 30, (x, y) => x == 25 && y == 12 ? 1 : 0).Pixels()), light);

        Frame wanted = Scenes.Draw(40, 30, (x, y) => Flat.Select((kernel, k) => Share(k, 25, 12) * kernel[x - 25, y - 12]).Sum());
        Assert.IsLessThan(1e-6, Measures.Furthest(wanted.Pixels(), light));
    }

    private static float Share(int kernel, int x, int y) => kernel switch { 0 => 1 - (x + y) / 300f, 1 => x / 300f, _ => y / 300f };

    private static IFrameOperator Make(string kind, Shape data, Boundary boundary) => kind == "varying"
        ? new VaryingBlur(Flat, Shares, data, boundary, new Workers(2))
        : kind == "binned" ? new BinnedScene(Make("varying", data, boundary), 2 + data.Width % 3, new Workers(2))
        : new Blur(kind == "volume" ? Deep : Flat[0], data, boundary, new Workers(2));

    private static void Shares(int kernel, int left, int row, Span<float> into)
    {
        for (int i = 0; i < into.Length; i++)
            into[i] = Share(kernel, left + i, row);
    }
}
