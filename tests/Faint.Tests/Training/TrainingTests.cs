using Faint.Bregman.Models;
using Faint.Bregman.Simd;
using Faint.Bregman.Solvers;
using Faint.Bregman.Torch;
using Faint.Bregman.Torch.Scenes;
using Faint.Bregman.Torch.Training;

namespace Faint.Tests.Training;

[TestClass]
public sealed class TrainingTests : Workspace
{
    private static readonly CleanImage[] Images =
        [.. Enumerable.Range(0, 3).Select(i => new CleanImage($"{i}.png", new Shape(48 + i, 48), Scenes.Cells(48 + i, 48, 1).Pixels()))];

    private static readonly TrainingOptions Tiny =
        TrainingOptions.For(Recipe.ScienceDeblur) with { Widths = [8, 8], DenoiserSteps = 3, SolverSteps = 8, Patch = 32, Batch = 8 };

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
        Assert.Contains("other settings",
            Assert.ThrowsExactly<InvalidDataException>(() => other.Resume(new MemoryStream(checkpoint.ToArray()))).Message);
    }

    [TestMethod]
    [DataRow(Recipe.ScienceDenoise)]
    [DataRow(Recipe.ScienceStack)]
    [DataRow(Recipe.Paper)]
    [DataRow(Recipe.Unconstrained)]
    [DataRow(Recipe.Gaussian)]
    public void ADenoiserLearns(Recipe recipe)
    {
        using Trainer trainer = Begin(TrainingOptions.For(recipe) with { Widths = [16], DenoiserSteps = 200, Batch = 2, Patch = 32, Rate = 2 });
        double before = trainer.Validate();
        Assert.IsGreaterThan(Math.Max(before, 0) + 1.5, Advance(trainer, 200).Validate());
    }

    [TestMethod]
    [DataRow(Recipe.Photo)]
    [DataRow(Recipe.PaperDeblur)]
    [DataRow(Recipe.Gaussian)]
    [DataRow(Recipe.Drunet)]
    [DataRow(Recipe.Alm)]
    [DataRow(Recipe.ScienceVolume)]
    public void EveryTensorOfAModelIsTrained(Recipe recipe)
    {
        using Trainer trainer = Begin(
            TrainingOptions.For(recipe) with { Widths = [4, 8], DenoiserSteps = 1, SolverSteps = 2, Batch = 2, Patch = 32 });
        Model before = trainer.Snapshot(), after = Model.Read(new MemoryStream(Advance(trainer, trainer.TotalSteps).Snapshot().Bytes()));
        foreach (var (name, tensor) in before.Tensors)
            Assert.IsGreaterThan(1e-5, Measures.Furthest(tensor.Values, after.Tensors[name].Values), name);
    }

    [TestMethod]
    [DataRow("science-stack", Recipe.ScienceStack)]
    [DataRow("science-volume", Recipe.ScienceVolume)]
    public void AModelOverNeighboursIsWhatItsRecipeMakes(string name, Recipe recipe)
    {
        Model model = TestModels.Bundled(name);
        TrainingOptions made = TrainingOptions.ToFineTune(model)!;
        Assert.AreEqual(recipe, made.Recipe);
        CollectionAssert.AreEqual(TrainingOptions.For(recipe).Widths.ToArray(), made.Widths.ToArray());
    }

    [TestMethod]
    public void TheVolumePriorThatIsTrainedIsTheOneThatIsUsed()
    {
        LibTorch.Load(Places.LibTorch());
        using var held = Finalizers.Hold();
        using var scope = TorchSharp.torch.NewDisposeScope();
        Model model = TestModels.Bundled("science-volume");
        var network = new TorchNetwork(model.Header, model.Tensors.ToDictionary(pair => pair.Key, pair => pair.Value.ToTensor()));
        float[] roots = Scenes.Uniform(5 * 12 * 12, 1, 4, 9), used = new float[roots.Length];
        new SlicePrior(new SimdPotential(model, Workers.One), 0.3f, wraps: true).Evaluate(new Shape(12, 12, 5), roots, used);
        float[] trained = VolumeStage.PriorGradient(network, TorchSharp.torch.tensor(roots, [1, 5, 12, 12]), 0.3f).ToData().Values;
        Assert.IsLessThan(1e-3 * trained.Max(), Measures.Furthest(trained, Specimen.Scaled(used, 0.3)));
    }

    [TestMethod]
    public void TheFirstReleasesCheckpointResumesToItsModel()
    {
        string released = Path.Combine(Places.Root, "tests/Released");
        File.Copy(Path.Combine(released, "stacks/tiny.ckpt"), At("tiny.safetensors.checkpoint"));
        Assert.Contains("from step 1000", Spawn(
            "train -o ~tiny.safetensors --recipe science-denoise --widths 4 --patch 32 --batch 1 --denoiser-steps 1200 "
                + "--threads 1 --resume --libtorch",
            Places.LibTorch(), Path.Combine(released, "night/raw.fits"), Path.Combine(released, "night/wrapped.fits")).Succeeded().Messages);

        Write("in.fits", Scenes.Cells(48, 48, 30).Counted());
        Run("denoise ~in.fits -o ~now.fits --model ~tiny.safetensors").Succeeded();
        Run("denoise ~in.fits -o ~then.fits --model", Path.Combine(released, "stacks/tiny.safetensors")).Succeeded();
        float[] then = Read("then.fits").Pixels();
        Assert.IsLessThan(0.1 * Measures.Rms(then, Read("in.fits").Pixels()), Measures.Rms(then, Read("now.fits").Pixels()));
    }

    [TestMethod]
    public void TheFirstReleasesPriorResumesWithTheSettingsThatItBeganWith()
    {
        string released = Path.Combine(Places.Root, "tests/Released");
        File.Copy(Path.Combine(released, "stacks/prior.ckpt"), At("prior.safetensors.checkpoint"));
        Assert.Contains("from step 1000 of 1204", Spawn(
            "train -o ~prior.safetensors --widths 4 --patch 32 --batch 1 --threads 1 --resume --libtorch",
            Places.LibTorch(), Path.Combine(released, "night/raw.fits"), Path.Combine(released, "night/wrapped.fits")).Succeeded().Messages);
        Assert.AreEqual(0, Model.Read(new MemoryStream(File.ReadAllBytes(At("prior.safetensors")))).Header.PsfExponent);
    }

    [TestMethod]
    [DataRow("science-deblur")]
    [DataRow("science-1-deblur")]
    public void FineTuningKeepsHowThePriorFollowsThePsf(string name)
    {
        Model model = TestModels.Bundled(name);
        using Trainer trainer = Begin(TrainingOptions.ToFineTune(model)!);
        Assert.AreEqual(model.Header.PsfExponent, trainer.Snapshot().Header.PsfExponent);
    }

    [TestMethod]
    public void ThePapersNetworkHasSeventeenMillionWeights() => Assert.AreEqual(
        17.0e6,
        TrainingOptions.For(Recipe.Drunet).Header(false, new Dictionary<string, string>()).Architecture.Tensors()
            .Sum(tensor => tensor.Shape.Aggregate((a, b) => a * b)),
        0.05e6);

    [TestMethod]
    public void TheUnfoldedSolverIsTheOneThatWasTrained()
    {
        LibTorch.Load(Places.LibTorch());
        using var held = Finalizers.Hold();
        using var scope = TorchSharp.torch.NewDisposeScope();
        Model model = TestModels.Random(TestModels.Plain with { Unfolded = 3 });
        BlurredFrame frame = new PhotoScenes(Images).Blurred(Bregman.Numerics.Draws.Stream(3), 32);
        var network = new TorchNetwork(model.Header, model.Tensors.ToDictionary(pair => pair.Key, pair => pair.Value.ToTensor()));
        float[] expected = (UnfoldedStage.Solve(network, [frame], 32) * frame.Peak).clamp_min(0).ToData().Values;
        float[] actual = UnfoldedAlm.Solve(frame.Problem, frame.Kernel, frame.Peak, new SimdPotential(model, Workers.One), Workers.One).Scene;
        Assert.IsLessThan(1e-3 * frame.Peak, Measures.Furthest(expected, actual));
    }

    [TestMethod]
    [DataRow(Recipe.Photo, true)]
    [DataRow(Recipe.Paper, true)]
    [DataRow(Recipe.Photo, false)]
    public void OnlyTiedWeightsTreatATurnedImageAlike(Recipe recipe, bool tied)
    {
        const int Side = 32;
        TrainingOptions brief = TrainingOptions.For(recipe) with { Widths = [8, 10], DenoiserSteps = 4, SolverSteps = 2, Batch = 2, Patch = Side };
        using Trainer trainer = Begin(brief with { Rate = 10, Tied = tied });
        var network = new SimdPotential(Advance(trainer, trainer.TotalSteps).Snapshot(), Workers.One) { Gamma = 30 };
        float[] image = Scenes.Uniform(3 * Side * Side, 1, 0.2, 1), gradient = Gradient(image);
        Assert.AreEqual(tied, Measures.Furthest(Turned(gradient), Gradient(Turned(image))) < 1e-3 * gradient.Max());

        float[] Gradient(float[] at)
        {
            var result = new float[at.Length];
            network.Evaluate(new Shape(Side, Side, 3), at, result);
            return result;
        }

        static float[] Turned(float[] values) =>
            [.. values.Chunk(Side * Side).SelectMany(plane => plane.Select((_, i) => plane[i % Side * Side + Side - 1 - i / Side]))];
    }

    [TestMethod]
    public void ADenoiserStandsInForTheFirstStageOfItsOwnRecipeOnly()
    {
        Model denoiser = TestModels.Bundled("paper");
        TrainingOptions usual = TrainingOptions.For(Recipe.PaperDeblur), rest = usual.After(denoiser)!;
        Assert.AreEqual((0, usual.SolverSteps, usual.Rate), (rest.DenoiserSteps, rest.SolverSteps, rest.Rate));
        Assert.IsNull(TrainingOptions.For(Recipe.Photo).After(denoiser));
        Assert.AreEqual(Recipe.Paper, TrainingOptions.ToFineTune(denoiser)!.Recipe);
        Assert.AreEqual(Recipe.PaperDeblur, TrainingOptions.ToFineTune(TestModels.Bundled("paper-deblur"))!.Recipe);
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
