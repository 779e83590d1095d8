using System.Text.Json.Nodes;

namespace Faint.Tests.Filters;

[TestClass]
public sealed class PaperFilterTests : Workspace
{
    private static readonly float[] Cells = Scenes.Cells(48, 40, 250).Pixels();

    [TestMethod]
    [DataRow("deblur --method b-red --warm-up 25 --iterations 10", 3)]
    [DataRow("deblur --method b-red --warm-up 25 --iterations 10", 1)]
    [DataRow("deblur --method b-pnp --warm-up 25 --iterations 10", 3)]
    [DataRow("deblur --method b-pnp --warm-up 25 --iterations 10", 1)]
    [DataRow("deblur --model photo", 3)]
    [DataRow("tv", 3)]
    [DataRow("tv", 1)]
    public void AConvergentMethodShowsItsEvidence(string filter, int channels)
    {
        JsonNode report = Restore(filter, channels);
        double[] objective = Series("objective"), phases = Series("phase");
        foreach (var phase in objective.Zip(phases).GroupBy(pair => pair.Second, pair => pair.First))
            Measures.NeverRises(phase);
        CollectionAssert.AreEqual(objective, Series("data-term").Zip(Series("prior-term"), (data, prior) => data + prior).ToArray());
        Assert.IsTrue(Series("step").Concat(Series("divergence")).All(value => value > 0));
        Assert.HasCount(objective.Length, Series("psnr"));

        double[] Series(string name) => [.. report[name]!.AsArray().Select(value => (double)value!)];
    }

    [TestMethod]
    [DataRow("pnp-pgd", 3)]
    [DataRow("pnp-bpg", 3)]
    [DataRow("pnp-bpg", 1)]
    [DataRow("alm", 3)]
    [DataRow("alm", 1)]
    public void ABaselineRestoresAndEstimatesThePeak(string filter, int channels) =>
        Assert.AreEqual(40, (double)Restore(filter, channels)["parameters"]!["peak"]!, 10);

    [TestMethod]
    [DataRow("b-red", 20, 1.5, 0.5)]
    [DataRow("b-red", 60, 2.5, 0.5)]
    [DataRow("b-pnp", 40, 2, 0.025)]
    [DataRow("b-red", 600, 16, 5)]
    public void DefaultsFollowThePapersTable(string method, int peak, double first, double second)
    {
        Write("in.fits", Scenes.Cells(16, 16, peak).Counted());
        Run($"deblur ~in.fits -o ~out.fits --psf gaussian:2 --method {method} --peak {peak} --warm-up 1 --iterations 1 --report ~r.json").Succeeded();
        JsonNode used = ReadJson("r.json")["parameters"]!;
        Assert.AreEqual((first, second, "paper"), ((double)used["warm-up-lambda"]!, (double)used["lambda"]!, (string)used["model"]!));
    }

    [TestMethod]
    [DataRow("denoise --model paper", 3)]
    [DataRow("denoise", 1)]
    [DataRow("unconstrained", 3)]
    public void BurgsNoiseIsRemoved(string filter, int channels)
    {
        Frame clean = Picture(channels);
        Run("simulate ~clean.png -o ~in.fits --noise burg --gamma 25").Succeeded();
        Run($"{filter} ~in.fits -o ~out.fits --gamma 25").Succeeded();
        Assert.IsLessThan(0.5 * Measures.Rms(clean.Pixels(), Read("in.fits").Pixels()), Measures.Rms(clean.Pixels(), Read("out.fits").Pixels()));
    }

    [TestMethod]
    [DataRow("deblur --psf gaussian:2 --method b-red --model science", "trained in the shannon geometry")]
    [DataRow("deblur --psf gaussian:2 --method b-pnp --model photo", "works in the burg geometry")]
    [DataRow("deblur --psf gaussian:2 --model paper", "trained in the burg geometry")]
    [DataRow("deblur --psf gaussian:2 --model photo", "takes 3 channels")]
    [DataRow("deblur --psf gaussian:2 --method b-pnp --step 2", "relaxation")]
    [DataRow("deblur --psf gaussian:2 --reference ~small.fits", "same size")]
    [DataRow("denoise --model paper", "--gamma")]
    [DataRow("denoise --model paper-deblur --gamma 25", "trained to deblur")]
    [DataRow("alm --psf gaussian:2 --model ~plain.safetensors", "no unfolded")]
    [DataRow("unconstrained --gamma 9 --model ~plain.safetensors", "euclidean geometry")]
    public void AWrongModelIsRefusedWithTheReason(string command, string reason)
    {
        Write("in.fits", Scenes.Cells(16, 16, 40).Counted());
        Write("small.fits", Scenes.Cells(8, 8, 40));
        File.WriteAllBytes(At("plain.safetensors"), TestModels.Random(TestModels.Plain).Bytes());
        Run(command + " ~in.fits -o ~out.fits -q").Refused(reason);
    }

    [TestMethod]
    [DataRow("clean.png", "photo")]
    [DataRow("clean.tif", "science")]
    public void AutoPicksPhotoOnlyForEightBitColour(string file, string model)
    {
        Write("clean.tif", Picture(3), depth: 16);
        Run($"deblur ~{file} -o ~out.tif --psf gaussian:2 --iterations 1 --report ~report.json").Succeeded();
        Assert.AreEqual(model, (string)ReadJson("report.json")["parameters"]!["model"]!);
    }

    [TestMethod]
    [DataRow("paper")]
    [DataRow("paper-deblur")]
    [DataRow("science")]
    public void ConvexityIsCheckedOnAnyPotential(string model)
    {
        Picture(3);
        JsonNode result = Run($"convexity ~clean.png --model {model} --gamma 50 --iterations 8 --json").Json;
        Assert.IsTrue((bool)result["holds"]!);
        Assert.IsGreaterThan((double)result["uniform"]!, (double)result["worst"]!);
    }

    [TestMethod]
    public void TorchSolvesAPhotographAlike()
    {
        Picture(3);
        const string Command = "deblur ~in.fits --psf gaussian:3 --model photo --iterations 5";
        Run("simulate ~clean.png -o ~in.fits --peak 40 --psf gaussian:3").Succeeded();
        Run($"{Command} -o ~simd.fits").Succeeded();
        Spawn($"{Command} -o ~torch.fits --engine torch --libtorch", Places.LibTorch()).Succeeded();
        Assert.IsLessThan(0.05, Measures.Furthest(Read("simd.fits").Pixels(), Read("torch.fits").Pixels()));
    }

    private Frame Picture(int channels)
    {
        var info = new FrameInfo(48, 40) { Channels = channels, IsColour = channels == 3 };
        Write("clean.png", Frame.Lazy(info, channel => Array.ConvertAll(Cells, value => 5 + value * (1 - 0.3f * channel))), depth: 8);
        return Read("clean.png");
    }

    // The frame is in a camera's units, and the reference in those of a picture.
    private JsonNode Restore(string filter, int channels)
    {
        float[] truth = Array.ConvertAll(Picture(channels).Pixels(), value => value * 40 / 255 / 0.25f + 100);
        Run("simulate ~clean.png -o ~in.fits --peak 40 --psf gaussian:3 --gain 0.25 --offset 100").Succeeded();
        Run($"{filter} ~in.fits -o ~out.fits --psf gaussian:3 --reference ~clean.png --report ~report.json").Succeeded();
        double error = Measures.Rms(truth, Read("out.fits").Pixels());
        Assert.IsLessThan(0.7 * Measures.Rms(truth, Read("in.fits").Pixels()), error);
        JsonNode report = ReadJson("report.json");
        Assert.AreEqual(20 * Math.Log10(160 / error), (double)report["psnr"]!.AsArray()[^1]!, 0.5);
        return report;
    }
}
