using System.Text.Json.Nodes;

namespace Faint.Tests.Host;

[TestClass]
public sealed class VerdictTests : Workspace
{
    private const string Line = "chi-square 1.25, flux out/in 0.750, PSF 3.0 pixels";
    private const string Figures = """{"chi-square":1.25,"flux-ratio":0.75,"psf-fwhm":3}""";

    // The filter "judge" reports each plane's pixels as its figures.
    [TestInitialize]
    public void WriteFrame() => Write("in.fits", Frame.Of(new FrameInfo(3, 1) { Frames = 2 }, [1, 0.5f, 3], [1.5f, 1, float.NaN]));

    [TestMethod]
    [DataRow("")]
    [DataRow("--report ~report.json")]
    [DataRow("--preview ~preview.png")]
    public void OneLineHasTheMeansOfAllPlanes(string more)
    {
        string messages = Run($"judge ~in.fits -o ~out.fits {more}").Succeeded().Messages;

        Assert.EndsWith(Line, Assert.ContainsSingle(line => line.Contains("chi-square", StringComparison.Ordinal), messages.Split('\n')).Trim());
    }

    [TestMethod]
    public void AChainHasThatOfItsLastStepThatHasOne()
    {
        File.WriteAllText(At("chain.yaml"), "version: 1\nsteps: [{filter: judge}, {filter: scale}]");
        Outcome outcome = Run("run ~chain.yaml ~in.fits -o ~out.fits --report ~report.json --summary ~summary.json").Succeeded();

        JsonNode report = ReadJson("report.json");
        Assert.Contains("judge: " + Line, outcome.Messages);
        Assert.AreEqual(Figures, report["verdict"]!.ToJsonString());
        Assert.AreEqual(Figures, report["steps"]![0]!["verdict"]!.ToJsonString());
        Assert.IsNull(report["steps"]![1]!["verdict"]);
        Assert.AreEqual(0.75, (double)ReadJson("summary.json")["files"]![0]!["flux-ratio"]!);
    }

    [TestMethod]
    public void TheSummaryHasItLastAndLeavesEmptyWhatIsUnknown()
    {
        Write("no-psf.fits", Frame.Of(new FrameInfo(2, 1), [2, 1]));
        File.WriteAllText(At("broken.fits"), "broken");
        Outcome outcome = Run("judge ~in.fits ~no-psf.fits ~broken.fits -o ~out/ --summary ~summary.csv");

        string[] rows = File.ReadAllLines(At("summary.csv"));
        Assert.Contains("no-psf.fits: chi-square 2.00, flux out/in 1.000" + Environment.NewLine, outcome.Messages);
        Assert.AreEqual("input,output,status,seconds,iterations,warnings,error,chi-square,flux-ratio,psf-fwhm,stamp", rows[0]);
        Assert.Contains(",1.25,0.75,3,", rows[1]);
        Assert.Contains(",2,1,,", rows[2]);
        Assert.EndsWith("\",,,,", rows[3]);
    }

    [TestMethod]
    public void ABatchResumesOverTheSummaryOfTheFirstRelease()
    {
        Run("judge ~in.fits -o ~out/").Succeeded();
        File.Copy(At("in.fits"), At("next.fits"));
        File.Copy(Path.Combine(Places.Root, "tests/Released/summary.csv"), At("summary.csv"));
        Run("judge ~in.fits ~next.fits -o ~out/ --summary ~summary.csv --resume").Succeeded();

        string[][] rows = [.. File.ReadLines(At("summary.csv")).Select(row => row.Split(','))];
        CollectionAssert.AreEqual(new[] { "status", "skipped", "done" }, Array.ConvertAll(rows, row => row[2]));
        CollectionAssert.AreEqual(new[] { "chi-square", "", "1.25" }, Array.ConvertAll(rows, row => row[7]));
    }

    [TestMethod]
    public void QuietRunsAndFiltersWithoutFiguresPrintNone()
    {
        Assert.IsEmpty(Run("judge ~in.fits -o ~quiet.fits --quiet").Succeeded().Messages);
        Assert.DoesNotContain("chi-square", Run("scale ~in.fits -o ~out.fits --report ~report.json").Succeeded().Messages);
        Assert.IsNull(ReadJson("report.json")["verdict"]);
    }

    [TestMethod]
    public Task TheWindowShowsItAndAgainAfterARedo() => Screen.Use([Places.Plugin("Fixture")], async screen =>
    {
        await screen.Open(At("in.fits"));
        screen.Menu("judge");
        screen.Click("run");
        await Screen.Until(() => screen.Window.Bench.Document!.Position == 1);
        Assert.EndsWith(Line, screen.Text("verdict"));

        screen.Menu("Undo");
        Assert.DoesNotContain(Line, screen.Text("verdict"));
        screen.Menu("Redo");
        Assert.AreEqual($"judge: {Line}", screen.Text("verdict"));
    });
}
