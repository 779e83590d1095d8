using Faint.Bregman.Models;
using Faint.Bregman.Torch;
using Faint.Bregman.Torch.Scenes;
using Faint.Bregman.Torch.Training;

namespace Faint.Tests.Training;

[TestClass]
public sealed class TrainingTests : Workspace
{
    private static readonly CleanImage[] Images =
        [.. Enumerable.Range(0, 3).Select(i => new CleanImage($"{i}.png", 48 + i, 48, Scenes.Cells(48 + i, 48, 1).Pixels()))];

    private static readonly TrainingOptions Tiny = new()
    {
        Purpose = ModelPurpose.Deblur,
        Widths = [8, 8],
        Blocks = 1,
        DenoiserSteps = 3,
        SolverSteps = 8,
        Patch = 32,
        Batch = 8,
        Rate = 1,
        Synthetic = 0.2,
        Seed = 1,
    };

    [TestMethod]
    public void AResumedRunEndsLikeAnUnbrokenOneAndAnotherSeedDoesNot()
    {
        using var checkpoint = new MemoryStream();
        using Trainer unbroken = Begin(Tiny), resumed = Begin(Tiny), other = Begin(Tiny with { Seed = 2 });
        Advance(unbroken, 7).WriteCheckpoint(checkpoint);
        resumed.Resume(new MemoryStream(checkpoint.ToArray()));
        Assert.AreEqual(7, resumed.Steps);
        Model expected = Advance(unbroken, 11).Snapshot();
        CollectionAssert.AreEqual(expected.Bytes(), Advance(resumed, 11).Snapshot().Bytes());
        CollectionAssert.AreNotEqual(expected.Tensors["tail.weight"].Values, Advance(other, 11).Snapshot().Tensors["tail.weight"].Values);
        Assert.Contains("other settings", Assert.ThrowsExactly<InvalidDataException>(() => other.Resume(new MemoryStream(checkpoint.ToArray()))).Message);
    }

    [TestMethod]
    public void ADenoiserLearns()
    {
        using Trainer trainer = Begin(Tiny with { Purpose = ModelPurpose.Denoise, Widths = [16], DenoiserSteps = 200, Batch = 4 });
        double before = trainer.Validate();
        Assert.IsGreaterThan(Math.Max(before, 0) + 1.5, Advance(trainer, 200).Validate());
    }

    [TestMethod]
    public void TheCommandMakesAModelThatDeblurTakes()
    {
        Directory.CreateDirectory(At("clean"));
        for (int i = 0; i < 3; i++)
            Write($"clean/{i}.tif", Scenes.Cells(40 + i, 40, 1000));
        const string Settings = "--widths 8 --denoiser-steps 4 --solver-steps 2 --patch 32 --checkpoint-steps 4 --libtorch";
        Outcome outcome = Spawn($"train ~clean -o ~mine.safetensors {Settings}", Places.LibTorch()).Succeeded();
        Assert.MatchesRegex(@"step 4: loss .* validation gain .*\s+step 6: ", outcome.Output);
        CollectionAssert.AreEqual(new[] { "mine.safetensors" }, Files);

        Run("deblur ~clean/0.tif -o ~out.tif --psf gaussian:2 --gain 1 --model ~mine.safetensors --report ~report.json").Succeeded();
        Measures.NeverRises(ReadJson("report.json")["objective"]!.AsArray().Select(value => (double)value!));
    }

    private static Trainer Begin(TrainingOptions options)
    {
        LibTorch.Load(Places.LibTorch());
        return new Trainer(Images, options, Workers.One);
    }

    private static Trainer Advance(Trainer trainer, int step)
    {
        while (trainer.Steps < step)
            trainer.Step();
        return trainer;
    }
}
