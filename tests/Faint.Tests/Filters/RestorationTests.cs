using System.Text.Json.Nodes;

namespace Faint.Tests.Filters;

/// <summary>What every method of restoration shares.</summary>
[TestClass]
public sealed class RestorationTests : Workspace
{
    private const string Photons = "--gain 1 --offset 0 --read-noise 0";

    [TestMethod]
    [DataRow("deblur --method b-red --warm-up 2 --iterations 2")]
    [DataRow("deblur --method b-pnp --warm-up 2 --iterations 2")]
    [DataRow("pnp-pgd --iterations 2")]
    [DataRow("pnp-bpg --iterations 2")]
    [DataRow("alm")]
    public void AGreyFrameHasItsSkyAndCosmicRaysHandled(string method)
    {
        Write("in.fits", Scenes.Draw(48, 48, (x, y) => x == 9 && y == 30 ? 9000 : 200 + 5000 * Scenes.Gaussian(x - 24, y - 24)).Counted());
        Run($"{method} ~in.fits -o ~out.fits --psf {Scenes.StarPsf} {Photons} --report ~report.json").Succeeded();

        JsonNode report = ReadJson("report.json");
        Assert.IsInRange(170, 200, (double)report["parameters"]!["background"]!);
        Assert.AreEqual(1, (int)report["outlier-pixels"]!);
        Assert.IsLessThan(2, (double)report["chi-square"]!);
    }

    [TestMethod]
    [DataRow("deblur --psf gaussian:3 --lambda 99 --peak 5", "--peak, --lambda have no effect without --method b-red or b-pnp")]
    [DataRow("deblur --psf gaussian:3 --aperture 1.2", "--aperture has no effect without --psf optics")]
    [DataRow("tv --psf gaussian:3 --psf-centre middle", "--psf-centre has no effect")]
    [DataRow("denoise --gamma 50 --gain 2", "--gain has no effect under Bregman noise")]
    [DataRow("denoise --white 255", "--white has no effect")]
    public void AFlagThatDoesNotApplyIsNamed(string command, string warning)
    {
        Write("in.fits", Scenes.Cells(24, 24, 100).Counted());

        Assert.Contains("warning: " + warning, Run(command + " ~in.fits -o ~out.fits").Succeeded().Messages);
    }

    [TestMethod]
    public void ASeriesHasOneSkyHoweverItsStrengthWasChosen()
    {
        Write("in.fits", Frame.Lazy(new FrameInfo(48, 48) { Frames = 3 }, t => Scenes.Draw(48, 48, (_, _) => 400 + 2 * t).Pixels()).Counted());
        string command = $"deblur ~in.fits --psf gaussian:3 {Photons} --iterations 4";
        Run(command + " -o ~auto.fits --strength auto --report ~report.json").Succeeded();
        Run(command + $" -o ~given.fits --strength {ReadJson("report.json")["parameters"]!["strength"]}").Succeeded();

        CollectionAssert.AreEqual(Read("given.fits").Pixels(), Read("auto.fits").Pixels());
    }

    [TestMethod]
    public void AStepThatFailsIsNoIteration()
    {
        Write("in.fits", Scenes.Cells(16, 16, 100).Counted());
        Run($"deblur ~in.fits -o ~out.fits --psf gaussian:3 {Photons} --tolerance 0 --iterations 2000 --report ~report.json").Succeeded();

        JsonNode report = ReadJson("report.json");
        Assert.AreEqual("stationary", (string?)report["stop"]);
        Assert.IsLessThan((double)report["objective"]!.AsArray()[^2]!, (double)report["objective"]!.AsArray()[^1]!);
    }
}
