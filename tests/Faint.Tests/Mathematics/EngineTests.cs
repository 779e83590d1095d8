using Faint.Bregman.Models;
using Faint.Bregman.Simd;
using Faint.Bregman.Torch;
using TorchSharp;

namespace Faint.Tests.Mathematics;

[TestClass]
public sealed class EngineTests
{
    public static IEnumerable<(int, int)> Engines =>
        from network in Enumerable.Range(0, TestModels.Family.Count) from bits in new[] { 128, 256, 512 } select (network, bits);

    [TestMethod]
    [DynamicData(nameof(Engines))]
    public void SimdMatchesTorch(int network, int bits) => CheckAgainstTorch(TestModels.Random(TestModels.Family[network]), bits);

    [TestMethod]
    [DataRow("science-stack")]
    [DataRow("science-volume")]
    public void ThePotentialsOverNeighboursMatchTorchAtEveryWidth(string name) =>
        Array.ForEach([128, 256, 512], bits => CheckAgainstTorch(TestModels.Bundled(name), bits));

    private static void CheckAgainstTorch(Model model, int bits)
    {
        LibTorch.Load(Places.LibTorch());
        using var oracle = new TorchPotential(model, Workers.One) { Gamma = 30 };
        var engine = new SimdPotential(model, new Workers(3), bits) { Gamma = 30 };
        foreach (var (width, height) in new[] { (1, 1), (2, 7), (17, 5), (33, 31), (9, 211), (129, 3), (2051, 9) })
        {
            var shape = new Shape(width, height, model.Channels);
            float[] image = Scenes.Uniform(shape.Length, width, 0.5, 6), expected = new float[image.Length], actual = new float[image.Length];
            double value = oracle.Evaluate(shape, image, expected);
            Assert.AreEqual(value, engine.Evaluate(shape, image, actual), 1e-5 * (value + 1), $"{shape}");
            Assert.IsLessThan(1e-4 * expected.Max(Math.Abs), Measures.Furthest(expected, actual), $"{shape}");
        }
    }

    [TestMethod]
    [DynamicData(nameof(Engines))]
    public void GradientMatchesFiniteDifferences(int network, int bits)
    {
        var engine = new SimdPotential(TestModels.Random(TestModels.Family[network]), Workers.One, bits) { Gamma = 30 };
        var shape = new Shape(13, 11, TestModels.Family[network].Channels);
        float[] image = Scenes.Uniform(shape.Length, 3, 1, 4), gradient = new float[image.Length];
        engine.Evaluate(shape, image, gradient);
        Measures.CheckGradient(point => engine.Evaluate(shape, point, new float[point.Length]), image, gradient, 0.01f);
    }

    [TestMethod]
    public void TorchIsUnharmedByAnotherThreadsCollections()
    {
        LibTorch.Load(Places.LibTorch());
        using var oracle = new TorchPotential(TestModels.Random(TestModels.Family[0]), Workers.One);
        float[] image = Scenes.Uniform(64, 1, 1, 4);
        Task<double[]> values =
            Task.Run(() => Enumerable.Range(0, 300).Select(_ => oracle.Evaluate(new Shape(8, 8), image, new float[64])).ToArray());
        while (!values.Wait(1))
            GC.Collect(0);

        Assert.ContainsSingle(values.Result.Distinct());
    }

    [TestMethod]
    [DataRow("springs")]
    [DataRow("slices")]
    [DataRow("wrapped slices")]
    [DataRow("pooled")]
    public void AStacksPriorHasItsGradient(string kind)
    {
        SimdPotential planes = new(TestModels.Random(TestModels.Family[0]), Workers.One);
        SimdPotential triples = new(TestModels.Random(TestModels.Family[0] with { Channels = 3, Neighbours = true }), Workers.One);
        IPotential prior = kind == "springs" ? new VolumePrior(planes) : kind == "pooled" ? new ScaledPrior(planes, 3)
            : new SlicePrior(triples, 0.4f, wraps: kind != "slices") { CurbsSpeckle = true };
        var shape = new Shape(9, 7, 4);
        float[] image = Scenes.Uniform(shape.Length, 3, 1, 4), gradient = new float[image.Length];
        prior.Evaluate(shape, image, gradient);
        Measures.CheckGradient(point => prior.Evaluate(shape, point, new float[point.Length]), image, gradient, 0.01f);
    }

    [TestMethod]
    public void ThePullOnASpeckleDoesNotFadeAsItGrows()
    {
        var plane = new Shape(9, 7);
        float Pull(float height)
        {
            float[] image = new float[3 * plane.Length], gradient = new float[image.Length];
            int middle = plane.Length + plane.Length / 2;
            image[middle] = height;
            new Speckle().Add(image, plane.Length, plane, 1, gradient);
            return gradient[middle];
        }

        Assert.IsLessThan(Pull(10), Pull(1));
        Assert.AreEqual(8, Pull(1e4f), 1e-3);
    }

    [TestMethod]
    public void TheGradientThatTrainingWritesOutMatchesTheEngine()
    {
        LibTorch.Load(Places.LibTorch());
        using var held = Finalizers.Hold();
        using var scope = torch.NewDisposeScope();
        foreach (Model model in TestModels.Family.Select(architecture => TestModels.Random(architecture)))
        {
            var shape = new Shape(19, 10, model.Channels);
            float[] image = Scenes.Uniform(shape.Length, 1, 0.5, 6), expected = new float[image.Length];
            new SimdPotential(model, Workers.One) { Gamma = 30 }.Evaluate(shape, image, expected);
            var network = new TorchNetwork(model.Header, model.Tensors.ToDictionary(pair => pair.Key, pair => pair.Value.ToTensor()));
            float[] actual = network.Gradient(torch.tensor(image, [1, model.Channels, 10, 19]), torch.full([1, 1, 1, 1], 30f)).ToData().Values;
            Assert.IsLessThan(1e-4 * expected.Max(Math.Abs), Measures.Furthest(expected, actual));
        }
    }

    [TestMethod]
    [DataRow(1)]
    [DataRow(3)]
    public void APlainNetworkDenoisesAlikeOnBothEngines(int channels)
    {
        LibTorch.Load(Places.LibTorch());
        Model model = TestModels.Random(TestModels.Plain);
        using var oracle = new TorchPotential(model, Workers.One) { Gamma = 30 };
        var shape = new Shape(13, 141, channels);
        float[] image = Scenes.Uniform(shape.Length, 1, 0, 1), expected = new LearnedDenoiser(oracle).Apply(shape, image);
        Assert.IsGreaterThan(0.01, Measures.Furthest(expected, image));
        Assert.IsLessThan(
            1e-5, Measures.Furthest(expected, new LearnedDenoiser(new SimdPotential(model, new Workers(2)) { Gamma = 30 }).Apply(shape, image)));
    }

    [TestMethod]
    [DataRow(0)]
    [DataRow(5)]
    public void ThreadsDoNotChangeABit(int network)
    {
        Model model = TestModels.Random(TestModels.Family[network]);
        var shape = new Shape(network == 0 ? 1003 : 37, 301, model.Channels);
        float[] image = Scenes.Uniform(shape.Length, 1, 0, 9), one = new float[image.Length], many = new float[image.Length];
        Assert.AreEqual(
            new SimdPotential(model, Workers.One).Evaluate(shape, image, one), new SimdPotential(model, new Workers(4)).Evaluate(shape, image, many));
        CollectionAssert.AreEqual(one, many);
    }

    [TestMethod]
    [DataRow(1, 2, 2)]
    [DataRow(1000, 3, 7)]
    [DataRow(8000, 8, 8)]
    public void ALowLimitOnMemoryTakesFewerThreadsForTheSameBits(int megabytes, int fewest, int most)
    {
        Model model = TestModels.Bundled("science-denoise");
        var (shape, limited) = (new Shape(1024, 260), new SimdPotential(model, new Workers(8)) { Memory = (long)megabytes << 20 });
        float[] image = Scenes.Uniform(shape.Length, 1, 0.1, 9), one = new float[image.Length], many = new float[image.Length];
        Assert.AreEqual(new SimdPotential(model, Workers.One).Evaluate(shape, image, one), limited.Evaluate(shape, image, many));
        CollectionAssert.AreEqual(one, many);
        Assert.IsInRange(fewest, most, limited.Threads);
    }

    [TestMethod]
    [DataRow("photo", 2)]
    [DataRow("photo", 4)]
    [DataRow("paper", 2)]
    public void ARelayGivesTheSameBitsEvenAfterAnOverflow(string name, int threads)
    {
        Model model = TestModels.Bundled(name);
        var (shape, relay) = (new Shape(45, 203, 3), new SimdPotential(model, new Workers(threads)));
        float[] one = new float[shape.Length], many = new float[shape.Length];
        for (int seed = 0; seed < 4; seed++)
        {
            float[] image = Scenes.Uniform(shape.Length, seed, 0.1, 9);
            relay.Evaluate(shape, Array.ConvertAll(image, _ => float.MaxValue), many);
            Assert.AreEqual(new SimdPotential(model, Workers.One).Evaluate(shape, image, one), relay.Evaluate(shape, image, many));
            CollectionAssert.AreEqual(one, many);
        }
    }

    [TestMethod]
    [DataRow("science-deblur")]
    [DataRow("science-1-deblur")]
    [DataRow("science-1-denoise")]
    [DataRow("science-denoise")]
    public void AFlatImageCostsNothing(string name)
    {
        float[] flat = [.. Enumerable.Repeat(20f, 40 * 40)], gradient = new float[flat.Length];
        Assert.IsLessThan(1e-3, new SimdPotential(TestModels.Bundled(name), Workers.One).Evaluate(new Shape(40, 40), flat, gradient));
        Assert.IsLessThan(1e-3, gradient.Max(Math.Abs));
    }
}
