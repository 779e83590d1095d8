using System.Text.Json.Nodes;
using Faint.Host.Running;

namespace Faint.Tests.Host;

[TestClass]
public sealed class PluginTests : Workspace
{
    [TestMethod]
    public void BrokenAndNewerPluginsAreNamedAndTheRestLoad()
    {
        Directory.CreateDirectory(At("plugins/Broken"));
        Directory.CreateDirectory(At("plugins/Empty"));
        File.WriteAllText(At("plugins/Broken/Broken.dll"), "not a library");
        Outcome outcome = Spawn("list --json --plugins ~plugins --plugins", Places.Plugin("Future"), "--plugins", Places.Plugin("Fixture"));
        Assert.Contains("Broken did not load: its assembly is damaged", outcome.Messages);
        Assert.Contains("Empty did not load: it has no Empty.dll", outcome.Messages);
        Assert.Contains("Future did not load: it was built for contract 99.0", outcome.Messages);
        string[] filters =
            [.. outcome.Json["plugins"]!.AsArray().SelectMany(plugin => plugin!["filters"]!.AsArray()).Select(item => (string)item!["name"]!)];
        CollectionAssert.IsSubsetOf(new[] { "deblur", "denoise", "richardson-lucy", "convert", "simulate", "scale" }, filters);
        Assert.DoesNotContain("nothing", filters);
    }

    [TestMethod]
    [DataRow("call-native", "the plugin Lacking cannot load the native library absentfft or one that it needs")]
    [DataRow("load-native", "the plugin Lacking cannot load the native library absentfft or one that it needs")]
    [DataRow("call-managed", "the plugin Lacking cannot load the library Library")]
    [DataRow("misparse", "the plugin Lacking failed with FormatException")]
    public void AFailureNamesThePluginAndWhatItLacks(string filter, string cause)
    {
        Write("in.fits", Scenes.Star(0));

        Spawn($"{filter} in.fits -o out.fits --plugins", Places.Plugin("Lacking")).Failed(1, cause);
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public void ANativeLibraryThatIsThereButDoesNotLoadSaysWhy()
    {
        Write("in.fits", Scenes.Star(0));
        Directory.CreateDirectory(At("Lacking"));
        File.Copy(Path.Combine(Places.Plugin("Lacking"), "Lacking.dll"), At("Lacking/Lacking.dll"));
        File.WriteAllText(At("Lacking/libabsentfft.so"), new string('x', 1000));

        Spawn("call-native in.fits -o out.fits --plugins Lacking").Failed(1, "the plugin Lacking", "libabsentfft.so: invalid ELF header");
    }

    [TestMethod]
    public void TheCurrentFolderIsNotSearched()
    {
        Directory.CreateDirectory(At("plugins/Fixture"));
        File.Copy(Path.Combine(Places.Plugin("Fixture"), "Fixture.dll"), At("plugins/Fixture/Fixture.dll"));
        Assert.DoesNotContain("scale", Spawn("list").Succeeded().Output);
        Assert.Contains("scale", Spawn("list --plugins plugins").Succeeded().Output);
    }

    [TestMethod]
    public void OneDeclarationGivesFlagHelpSchemaAndCheck()
    {
        JsonNode schema = Run("describe scale --json").Json["properties"]!["by-factor"]!;
        Assert.AreEqual(
            """{"description":"The factor.","type":"number","minimum":0,"maximum":10,"default":2,"x-unit":"times"}""", schema.ToJsonString());
        Assert.Contains("The factor. Takes a number from 0 to 10, in times. Default: 2.", Run("describe scale").Succeeded().Output);
        Assert.Contains("--by-factor", Run("scale --help").Succeeded().Output);

        Write("in.tif", Scenes.Draw(2, 1, (x, _) => x + 1));
        Run("scale ~in.tif -o ~out.tif --by-factor 11").Refused("from 0 to 10");
        Run("scale ~in.tif -o ~out.tif --by-factor 3").Succeeded();
        CollectionAssert.AreEqual(new[] { 3f, 6 }, Read("out.tif").Pixels());
        Assert.Contains("scale by-factor=3 |", Read("out.tif").Info.History.Single());
    }

    [TestMethod]
    public void InfoGivesSizesAndStatistics()
    {
        Write("in.fits", Scenes.Numbered(new FrameInfo(2, 1) { Slices = 6 }).Map((plane, index) => index == 0 ? [float.NaN, 4] : plane));
        JsonNode info = Run("info ~in.fits --json --axes c2t").Json;
        string[] keys = ["width", "height", "channels", "slices", "frames", "min", "max", "nan"];
        CollectionAssert.AreEqual(new double[] { 2, 1, 2, 1, 3, 4, 501, 1 }, Array.ConvertAll(keys, key => (double)info[key]!));
        Assert.AreEqual(3009 / 11.0, (double)info["mean"]!, 1e-9);
    }

    [TestMethod]
    public void ProgressShowsTheTimeLeftAndClearsItsLine()
    {
        using var messages = new StringWriter();
        var terminal = new Terminal(TextWriter.Null, messages, interactive: true);
        terminal.Progress("frame", 0);
        Thread.Sleep(150);
        terminal.Progress("frame", 0.5);
        terminal.Inform("done\u001b[2J");
        Assert.MatchesRegex(@"^\rframe \[#{12}\.{12}\]  50%, \d+ s left\r +\rdone \[2J\s+$", messages.ToString());
    }
}
