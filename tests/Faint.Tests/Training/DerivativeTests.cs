using Faint.Bregman.Models;
using Faint.Bregman.Numerics;
using Faint.Bregman.Torch;
using Faint.Bregman.Torch.Scenes;
using Faint.Bregman.Torch.Training;
using TorchSharp;

namespace Faint.Tests.Training;

/// <summary>What training computes twice, once on libtorch and once without it.</summary>
[TestClass]
public sealed class DerivativeTests
{
    private static readonly CleanImage[] Images =
        [.. Enumerable.Range(0, 3).Select(i => new CleanImage($"{i}.png", new Shape(48 + i, 48), Scenes.Cells(48 + i, 48, 1).Pixels()))];

    [TestMethod]
    [DataRow(Recipe.Photo, 32)]
    [DataRow(Recipe.ScienceDeblur, 38)]
    [DataRow(Recipe.Paper, 32)]
    public void TheEngineDifferentiatesTheGradientAsLibtorchDoes(Recipe recipe, int side)
    {
        LibTorch.Load(Places.LibTorch());
        using var trainer = new Trainer(Images, TrainingOptions.For(recipe) with { Widths = [16, 20, 8], DenoiserSteps = 0 }, Workers.One);
        using var held = Finalizers.Hold();
        using var scope = torch.NewDisposeScope();
        Model model = trainer.Snapshot();
        Random random = Draws.Stream(5);
        var weights = model.Tensors.ToDictionary(pair => pair.Key, pair => pair.Value.ToTensor().requires_grad_());
        var (images, direction) = ((Batch(3) / (recipe == Recipe.Paper ? 10 : 1)).requires_grad_(), Batch(-1));
        torch.Tensor? gamma = recipe == Recipe.Paper ? Images.Batch(1, image => [image.Shape.Width]) : null;
        var network = new TorchNetwork(model.Header, weights);
        float[][] expected = Derivatives();
        network.Shortcut = new SimdGradient(side, new Workers(2)).Of(network, random);
        foreach (var (name, exact, differenced) in weights.Keys.Prepend("pixels").Zip(expected, Derivatives()))
            Assert.IsLessThan(0.05 * exact.Max(Math.Abs), Measures.Furthest(exact, differenced), name);

        torch.Tensor Batch(float least) =>
            Images.Batch(side, _ => [.. Enumerable.Range(0, side * side * model.Channels).Select(_ => least + 2 * random.NextSingle())]).clone();

        float[][] Derivatives() => [.. torch.autograd.grad([(network.Gradient(images, gamma) * direction).sum()], [images, .. weights.Values])
            .Select(derivative => derivative.ToData().Values)];
    }

    [TestMethod]
    public void MirroredAndPeriodicPatchesShareABatch()
    {
        LibTorch.Load(Places.LibTorch());
        using var held = Finalizers.Hold();
        using var scope = torch.NewDisposeScope();
        float[] scene = Scenes.Uniform(3 * 32 * 32, 1, 1, 40);
        BlurredFrame[] frames = [BlurredFrame.Mirrored(Draws.Stream(1), scene, 32, 40), BlurredFrame.Photograph(Draws.Stream(2), scene, 32, 40)];
        float[] expected = [.. frames.SelectMany(frame =>
        {
            float[] light = new float[scene.Length], slope = new float[scene.Length];
            frame.Problem.Operator.Apply(scene, light);
            frame.Problem.Data.Evaluate(light, Workers.One);
            frame.Problem.Operator.Adjoint(light, slope);
            return slope;
        })];
        float[] actual = new PatchData(frames, 32).Slope(frames.Batch(32, _ => scene)).ToData().Values;
        Assert.IsLessThan(1e-3 * expected.Max(), Measures.Furthest(expected, actual));
    }
}
