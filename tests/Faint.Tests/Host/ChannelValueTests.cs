using System.Text.Json.Nodes;

namespace Faint.Tests.Host;

/// <summary>Parameters that take a number for each channel.</summary>
[TestClass]
public sealed class ChannelValueTests : Workspace
{
    private JsonNode Report => ReadJson("report.json");

    [TestInitialize]
    public void WriteFrame() => Write("in.fits", Frame.Of(new FrameInfo(1, 1) { Channels = 2 }, [10], [20]));

    [TestMethod]
    [DataRow("--gain 1,30 --offset 2,5", 8, 450)]
    [DataRow("--gain 0.5,1e1 --offset -2,-5", 6, 250)]
    [DataRow("--gain 3 --offset 2,5", 24, 45)]
    [DataRow("--offset 4", 6, 32)]
    public void EachChannelGetsItsValueAndTheHistoryReplaysIt(string flags, float first, float second)
    {
        Run($"electrons ~in.fits -o ~out.fits {flags}").Succeeded();
        File.WriteAllText(At("replay.yaml"), Run("history ~out.fits").Succeeded().Output);
        Run("run ~replay.yaml ~in.fits -o ~again.fits").Succeeded();

        CollectionAssert.AreEqual(new[] { first, second }, Read("out.fits").Pixels());
        CollectionAssert.AreEqual(new[] { first, second }, Read("again.fits").Pixels());
    }

    [TestMethod]
    [DataRow("[1, 30]")]
    [DataRow("1,30")]
    [DataRow("[1, \"${second}\"]")]
    public void AChainTakesAList(string list)
    {
        File.WriteAllText(At("chain.yaml"),
            $"version: 1\nvariables: {{second: 30}}\nsteps:\n  - filter: electrons\n    gain: {list}\n    offset: [2, 5]\n");
        Run("run ~chain.yaml ~in.fits -o ~out.fits").Succeeded();

        CollectionAssert.AreEqual(new float[] { 8, 450 }, Read("out.fits").Pixels());
    }

    [TestMethod]
    public void TheReportKeepsANumberAndListsTheChannels()
    {
        Outcome outcome = Run("electrons ~in.fits -o ~out.fits --offset 2,5 --report ~report.json").Succeeded();

        Assert.Contains("gain 1,2 (channel 1 header; channel 2 estimated)", outcome.Messages);
        Assert.AreEqual(1, (double)Report["parameters"]!["gain"]!);
        Assert.AreEqual(2, (double)Report["parameters"]!["offset"]!);
        Assert.AreEqual("header", (string?)Report["origins"]!["gain"]);
        Assert.AreEqual("""{"gain":2,"offset":5,"origins":{"gain":"estimated","offset":"given"}}""", Report["channels"]![1]!.ToJsonString());
    }

    [TestMethod]
    public void OneValueForAllAddsNoField()
    {
        Run("electrons ~in.fits -o ~out.fits --gain 3 --report ~report.json").Succeeded();

        Assert.AreEqual(3, (double)Report["parameters"]!["gain"]!);
        Assert.IsNull(Report["channels"]);
    }

    [TestMethod]
    [DataRow("electrons --gain 1,300", "from 0.001 to 100")]
    [DataRow("electrons --gain 1,x", "one number for each channel")]
    [DataRow("electrons --gain 1,", "one number for each channel")]
    [DataRow("electrons --gain 1,nan", "one number for each channel")]
    [DataRow("electrons --gain 1,2,3", "2 channels")]
    [DataRow("scale --by-factor 1,5", "decimal point")]
    public void ABadListIsRefused(string command, string cure) => Run($"{command} ~in.fits -o ~out.fits").Refused(cure);

    [TestMethod]
    public void TheSchemaAndImageJOfferTheList()
    {
        JsonNode gain = Run("describe electrons --json").Json["properties"]!["gain"]!;
        Run("bridge imagej -o ~macros").Succeeded();

        Assert.AreEqual("""["number","array"]""", gain["type"]!.ToJsonString());
        Assert.AreEqual(100, (double)gain["items"]!["maximum"]!);
        string macro = Directory.GetFiles(At("macros"), "Faint_electrons.ijm", SearchOption.AllDirectories).Single();
        Assert.Contains("one number for each channel", File.ReadLines(macro).Single(line => line.StartsWith("var hints", StringComparison.Ordinal)));
    }

    [TestMethod]
    public Task TheWindowTakesAListAndShowsEachCamera() => Screen.Use([Places.Plugin("Fixture")], async screen =>
    {
        await screen.Open(At("in.fits"));
        screen.Menu("electrons");
        screen.Type("gain", "1, 30");
        screen.Type("offset", "2,5");
        screen.Click("run");
        await Screen.Until(() => screen.Window.Bench.Document!.Position == 1);

        CollectionAssert.AreEqual(new float[] { 8, 450 }, screen.Window.Bench.Document!.Current.Frame.Pixels());
        Assert.Contains("Channel 2: gain 30, offset 5", screen.Find<Avalonia.Controls.SelectableTextBlock>("header").Text ?? "");
    });
}
