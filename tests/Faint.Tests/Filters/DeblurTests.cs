using System.Text.Json.Nodes;

namespace Faint.Tests.Filters;

[TestClass]
public sealed class DeblurTests : Workspace
{
    private const string Photons = "--gain 1 --offset 0 --read-noise 0";

    [TestMethod]
    public void BeatsRichardsonLucyInTheInputsUnitsAndReportsHow()
    {
        Frame truth = Scenes.Cells(96, 80, 300);
        Write("truth.fits", truth);
        Run("simulate ~truth.fits -o ~in.fits --psf gaussian:4 --gain 2.5 --offset 100 --read-noise 2").Succeeded();
        Run("deblur ~in.fits -o ~out.fits --psf gaussian:4 --report ~report.json --preview ~preview.png").Succeeded();
        float[] adu = Array.ConvertAll(truth.Pixels(), value => value / 2.5f + 100);
        foreach (int iterations in new[] { 3, 10, 30 })
        {
            Run($"richardson-lucy ~in.fits -o ~lucy.fits --psf gaussian:4 --iterations {iterations} --overwrite").Succeeded();
            Assert.IsLessThan(0.9 * Measures.Rms(adu, Read("lucy.fits").Pixels()), Measures.Rms(adu, Read("out.fits").Pixels()));
        }

        JsonNode report = ReadJson("report.json");
        Measures.NeverRises(report["objective"]!.AsArray().Select(value => (double)value!));
        Assert.HasCount((int)report["iterations"]!, report["objective"]!.AsArray());
        Assert.AreEqual(
            ("tolerance", 2.5, "header"), ((string)report["stop"]!, (double)report["parameters"]!["gain"]!, (string)report["origins"]!["gain"]!));
        Assert.AreEqual(1, (double)report["chi-square"]!, 0.15);
        Assert.IsGreaterThan(2 * 96, Read("preview.png").Info.Width);
        Frame preview = Read("preview.png");
        Assert.IsGreaterThan(200, preview.ReadPlane(0).Zip(preview.ReadPlane(2)).Count(pixel => pixel.First > pixel.Second + 100),
            "No curve is drawn.");
    }

    [TestMethod]
    [DataRow(128, 15, 7)]
    [DataRow(128, 16, 8)]
    [DataRow(127, 16, 7)]
    [DataRow(127, 21, 12)]
    public void AStarStaysInPlaceWithItsFlux(int side, int psfSide, int psfPeak)
    {
        Write("psf.fits", Scenes.Draw(psfSide, psfSide, (x, y) => 1000 * Scenes.Gaussian(x - psfPeak, y - psfPeak)));
        var star = Deblur(Scenes.Star(20_000, side: side), "~psf.fits").Photometry();
        Assert.IsLessThan(0.1, double.Hypot(star.X - 64, star.Y - 64));
        Assert.AreEqual(20_000, star.Flux, 200);
    }

    [TestMethod]
    public void ABrightStarGetsSharperWithoutARing()
    {
        Frame input = Scenes.Star(200_000).Counted(), result = Deblur(input);
        Assert.IsGreaterThan(85, result.Photometry().Lowest);
        Assert.IsGreaterThan(2 * input.Pixels().Max(), result.Pixels().Max());
    }

    [TestMethod]
    public void MissingPixelsStayMissingAndHarmNoOther()
    {
        Frame input = Scenes.Star(20_000).Map((plane, _) => [.. plane.Select((value, i) =>
            i == 20 * 128 + 100 ? float.PositiveInfinity : i % 128 is >= 90 and < 120 && i / 128 is >= 90 and < 120 ? float.NaN : value)]);
        Frame result = Deblur(input);
        CollectionAssert.AreEqual(Array.ConvertAll(input.Pixels(), float.IsFinite), Array.ConvertAll(result.Pixels(), float.IsFinite));
        Assert.AreEqual(20_000, result.Photometry().Flux, 200);
    }

    [TestMethod]
    [DataRow(64, 64, 100)]
    [DataRow(64, 64, 0)]
    [DataRow(8, 8, 100)]
    [DataRow(1, 37, 100)]
    [DataRow(1, 1, 100)]
    public void AFlatFrameOfAnySizeStaysFlat(int width, int height, int level)
    {
        Frame flat = Scenes.Draw(width, height, (_, _) => level);
        Assert.IsLessThanOrEqualTo(0.01 * level + 1e-6, Measures.Furthest(flat.Pixels(), Deblur(flat).Pixels()));
    }

    [TestMethod]
    public void LightDoesNotWrapAroundAnOpenBorder()
    {
        float[] result = Deblur(Scenes.Draw(64, 64, (x, y) => 100 + 200_000 * Scenes.Gaussian(x - 2, y - 32))).Pixels();
        Assert.IsLessThan(1, result.Where((_, i) => i % 64 >= 56).Max(value => Math.Abs(value - 100)));
    }

    [TestMethod]
    [DataRow("periodic", "", true)]
    [DataRow("periodic", "--boundary open", false)]
    [DataRow("open", "", false)]
    public void BordersAreOpenUnlessAskedAndEdgesThatJoinGetAHint(string blurred, string options, bool hinted)
    {
        Write("truth.fits", Scenes.Cells(96, 80, 1000));
        Run($"simulate ~truth.fits -o ~frame.fits --psf {Scenes.StarPsf} --boundary {blurred}").Succeeded();
        Outcome run = Run($"deblur ~frame.fits -o ~out.fits --psf {Scenes.StarPsf} {options} --iterations 1 --report ~report.json").Succeeded();

        Assert.AreEqual("open", (string?)ReadJson("report.json")["parameters"]!["boundary"]);
        Assert.AreEqual(hinted, run.Messages.Contains("add --boundary periodic", StringComparison.Ordinal));
    }

    [TestMethod]
    public void ADeepStackIsTiledInDepthToo()
    {
        Frame stack = Frame.Lazy(new FrameInfo(24, 24) { Slices = 160 }, z => Scenes.Cells(24, 24, 60 + 30 * Math.Sin(z / 5.0)).Pixels()).Counted();
        float[] whole = Deblur(stack, "gaussian:2,2").Pixels(), tiled =
            Deblur(stack, "gaussian:2,2", Photons + " --memory 140MB --report ~report.json").Pixels();

        Assert.MatchesRegex("^1x1x[2-9]$", (string?)ReadJson("report.json")["parameters"]!["tiling"]);
        Assert.IsLessThan(0.3, Measures.Rms(whole, tiled));
    }

    [TestMethod]
    [DataRow(1, "--psf gaussian:3 --boundary periodic")]
    [DataRow(4, "--psf gaussian:2.5,2")]
    [DataRow(4, "--psf gaussian:2.5,2 --model science-1")]
    [DataRow(4, "--psf gaussian:2.5")]
    public void TheDevicesSolverTakesTheSameSteps(int slices, string options)
    {
        Write("in.fits", Frame.Lazy(new FrameInfo(23, 20) { Slices = slices }, _ => Scenes.Cells(23, 20, 30).Pixels()).Counted(read: 3));
        string command = $"deblur ~in.fits {options} --gain 1 --offset 0 --read-noise 3 --iterations 6";
        Run(command + " -o ~simd.fits --report ~simd.json").Succeeded();
        Spawn(command + " -o ~torch.fits --report ~torch.json --engine torch --libtorch", Places.LibTorch()).Succeeded();

        Assert.IsLessThan(0.05, Measures.Furthest(Read("simd.fits").Pixels(), Read("torch.fits").Pixels()));
        foreach (string series in new[] { "objective", "divergence" })
            Assert.AreEqual(1, Last("torch.json", series) / Last("simd.json", series), 0.01);
        Spawn(command + " -o ~cuda.fits --engine cuda --libtorch", Places.LibTorch()).Refused("no CUDA device");

        double Last(string report, string series) => (double)(ReadJson(report)["planes"]?[0] ?? ReadJson(report))[series]![5]!;
    }

    [TestMethod]
    public void NegativeValuesAreNotClipped()
    {
        Frame input = Scenes.Draw(256, 256, (_, _) => 1).Counted(read: 3);
        Assert.AreEqual(1, Deblur(input, options: "--gain 1 --offset 0 --read-noise 3").Pixels().Average(), 0.1);
    }

    [TestMethod]
    public void PlanesAreRestoredApartAndThreadsChangeNothing()
    {
        Frame second = Scenes.Cells(300, 230, 50).Counted();
        Frame stack = Frame.Of(second.Info with { Channels = 2 }, Scenes.Cells(300, 230, 900).Counted().Pixels(), second.Pixels());
        const string Few = Photons + " --iterations 5 --background 0";
        CollectionAssert.AreEqual(Deblur(second, options: Few + " --threads 1").Pixels(), Deblur(stack, options: Few + " --threads 3").ReadPlane(1));
    }

    [TestMethod]
    public void TilesLeaveNoSeam()
    {
        Frame input = Scenes.Draw(700, 500, (x, y) => 100 + 0.2 * x).Counted();
        float[] whole = Deblur(input).Pixels(), tiled = Deblur(input, options: Photons + " --memory 160MB --report ~report.json").Pixels();
        Assert.IsGreaterThan(1, (int)ReadJson("report.json")["tiles"]!);
        Assert.IsLessThan(0.1, whole.Zip(tiled, (a, b) => Math.Abs(a - b) / Math.Sqrt(a)).Max());
    }

    [TestMethod]
    [DataRow("deblur --psf gaussian:3 --iterations 8")]
    [DataRow("denoise")]
    public void TorchGivesTheSameResult(string filter)
    {
        Write("in.fits", Scenes.Cells(45, 39, 200).Counted());
        Run($"{filter} ~in.fits -o ~simd.fits").Succeeded();
        Spawn($"{filter} ~in.fits -o ~torch.fits --engine torch --libtorch", Places.LibTorch()).Succeeded();
        Assert.IsLessThan(0.05, Measures.Furthest(Read("simd.fits").Pixels(), Read("torch.fits").Pixels()));
    }

    private Frame Deblur(Frame input, string psf = Scenes.StarPsf, string options = Photons)
    {
        Write("in.fits", input);
        Run($"deblur ~in.fits -o ~out.fits --overwrite --psf {psf} {options}").Succeeded();
        return Read("out.fits");
    }
}
