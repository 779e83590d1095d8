using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Faint.Tests.Chains;

[TestClass]
public sealed class ResumeTests : Workspace
{
    private const string Restore = "richardson-lucy ~night -o ~out/ --psf gaussian:3 --resume --gain 1 --offset 0 --read-noise 0 --iterations 1";

    [TestInitialize]
    public void WriteNight()
    {
        for (int i = 0; i < 3; i++)
            Write($"night/{i}.fits", StarField.Observe(40, 40, [new Star(20, 20, 50_000)], (_, _) => 100, seed: i));
    }

    [TestMethod]
    [DataRow("--residual", "r.fits")]
    [DataRow("--preview", "p.png")]
    [DataRow("--preview", "p.jpg")]
    [DataRow("--catalogue", "stars.csv")]
    [DataRow("--report", "r.json")]
    public void AStaleOrMissingSideFileIsRemade(string flag, string name)
    {
        const string Job = "deblur ~night/0.fits -o ~o.fits --resume --iterations";
        Assert.IsTrue(Writes($"{Job} 2 --psf gaussian:3 {flag} ~{name}"));
        byte[] stale = File.ReadAllBytes(At(name));
        Assert.IsTrue(Writes($"{Job} 4 --psf {StarField.Psf}"));
        Assert.IsTrue(Writes($"{Job} 4 --psf {StarField.Psf} {flag} ~{name}"));
        CollectionAssert.AreNotEqual(stale, File.ReadAllBytes(At(name)));
        Assert.IsFalse(Writes($"{Job} 4 --psf {StarField.Psf} {flag} ~{name}"));
        File.Delete(At(name));
        Assert.IsTrue(Writes($"{Job} 4 --psf {StarField.Psf} {flag} ~{name}"));
    }

    [TestMethod]
    public void SideFilesThatChangePlacesAreRemade()
    {
        const string Job = "deblur ~night/0.fits -o ~o.fits --resume --iterations 2 --psf gaussian:3";
        Assert.IsTrue(Writes($"{Job} --residual ~1.fits --starless ~2.fits"));
        Assert.IsTrue(Writes($"{Job} --residual ~2.fits --starless ~1.fits"));
        Assert.IsGreaterThan(90, Read("1.fits").Pixels().Average());
    }

    [TestMethod]
    [DataRow("o.tif")]
    [DataRow("o.ome.tif")]
    [DataRow("o.png")]
    [DataRow("o.jpg")]
    [DataRow("o.fits.gz")]
    public void AResultInAnyFormatResumes(string name)
    {
        Assert.IsTrue(Writes($"scale ~night/0.fits -o ~{name} --resume --by-factor 0.1"));
        Assert.IsFalse(Writes($"scale ~night/0.fits -o ~{name} --resume --by-factor 0.1"));
        Assert.IsTrue(Writes($"scale ~night/0.fits -o ~{name} --resume --by-factor 0.2"));
    }

    [TestMethod]
    public void AResultInALaterExtensionResumes()
    {
        File.WriteAllBytes(At("m.fits"), RawFits.Extensions(1, 2, 3));
        Assert.IsTrue(Writes("scale ~m.fits[SCI,2] -o ~o.fits --resume"));
        Assert.IsFalse(Writes("scale ~m.fits[SCI,2] -o ~o.fits --resume"));
        Assert.IsTrue(Writes("scale ~m.fits[SCI,3] -o ~o.fits --resume"));
        Assert.AreEqual((2, 6), (Read("o.fits[2]").ReadPlane(0)[0], Read("o.fits[3]").ReadPlane(0)[0]));
    }

    [TestMethod]
    [DataRow("--summary", "s.csv")]
    [DataRow("--summary", "s.json")]
    [DataRow("--report", "r.json")]
    public void SkippedFilesKeepTheirFigures(string flag, string name)
    {
        Run($"{Restore} {flag} ~{name}").Succeeded();
        string first = File.ReadAllText(At(name));
        for (int again = 0; again < 2; again++)
            Assert.Contains("0 done, 3 skipped", Run($"{Restore} {flag} ~{name}").Succeeded().Messages);
        if (name.EndsWith(".csv", StringComparison.Ordinal))
        {
            Assert.AreEqual(first.Replace(",done,", ",skipped,", StringComparison.Ordinal), File.ReadAllText(At(name)));
            return;
        }

        JsonNode then = JsonNode.Parse(first)!["files"]![1]!, now = ReadJson(name)["files"]![1]!;
        Assert.IsNotEmpty(then["warnings"]!.AsArray());
        Assert.AreEqual("skipped", (string?)now["status"]);
        foreach (var (key, value) in then.AsObject().Where(pair => pair.Key != "status"))
            Assert.IsTrue(JsonNode.DeepEquals(value, now[key]), key);
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    [DataRow("-KILL")]
    [DataRow("-TERM")]
    public void TheFiguresOutliveAKill(string signal)
    {
        File.WriteAllText(At("chain.yaml"), """
            version: 1
            steps: [{filter: richardson-lucy, psf: 'gaussian:3'}, {filter: gate, file: 'gate-${stem}'}]
            """);
        File.WriteAllText(At("gate-2"), "");
        string[] run = ["run", "chain.yaml", "night", "-o", "out/", "--summary", "s.json", "--threads", "1", "--plugins", Places.Plugin("Fixture")];
        Process faint = Start(Places.Faint, run);
        Assert.IsTrue(SpinWait.SpinUntil(() => File.Exists(At("gate-2.reached")), TimeSpan.FromMinutes(1)));
        Finish(Start("sh", "-c", $"kill {signal} {faint.Id}")).Succeeded();
        Finish(faint);
        File.Delete(At("gate-2"));

        Assert.Contains("1 done, 2 skipped", Spawn("", [.. run, "--resume"]).Succeeded().Messages);
        Assert.IsTrue(ReadJson("s.json")["files"]!.AsArray().All(file => (double?)file!["chi-square"] > 0));
        Assert.IsFalse(Files.Any(name => name.StartsWith('.')));
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void AChangedFormatsPluginRemakesTheResults()
    {
        Finish(Start("cp", "-r", Path.GetDirectoryName(Places.Faint)!, "program")).Succeeded();
        string[] run = ["bin", "night", "-o", "out/", "--resume"];
        Assert.Contains("3 done", Finish(Start(At("program/faint"), run)).Messages);
        Assert.Contains("3 skipped", Finish(Start(At("program/faint"), run)).Messages);
        File.SetLastWriteTimeUtc(At("program/plugins/Plugin.Formats/Plugin.Formats.dll"), DateTime.UtcNow.AddDays(1));
        Assert.Contains("3 done", Finish(Start(At("program/faint"), run)).Messages);
    }

    [TestMethod]
    public void ANightOfTheFirstReleaseResumes()
    {
        foreach (string file in Directory.GetFiles(Path.Combine(Places.Root, "tests/Released/night")))
            File.Copy(file, At(Path.GetFileName(file)));
        const string Job = "run ~chain.yaml ~raw.fits -o ~deblurred.fits --resume --summary ~summary.csv --report ~report.json --preview";
        Write("mine.png", Scenes.Cells(32, 32, 100), depth: 8);
        Run($"{Job} ~mine.png").Refused("mine.png");

        Dictionary<string, string> before = Snapshot.Of(Folder);
        Assert.IsTrue(Writes($"{Job} ~preview.png"));
        string[] remade = [.. Snapshot.Of(Folder).Except(before).Select(entry => Path.GetFileName(entry.Key)).Order()];
        Assert.AreEqual("calibrated.fits deblurred.fits preview.png report.json residual.fits summary.csv", string.Join(' ', remade));
        Assert.IsFalse(Writes($"{Job} ~preview.png"));
    }

    private bool Writes(string command) => Run(command).Succeeded().Messages.Contains("wrote ", StringComparison.Ordinal);
}
