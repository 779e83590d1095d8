using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Runtime.Loader;
using Faint.Host.Plugins;

namespace Faint.Tests.Host;

[TestClass]
public sealed class AuthorTests : Workspace
{
    private static readonly string Example = Places.Built("examples/SuperResolve");

    [TestMethod]
    public void ANewPluginBuildsPassesItsChecksAndInstallsFromItsPackage()
    {
        Spawn("plugin new Soft.Focus").Succeeded();
        Spawn("plugin install Soft.Focus").Refused("dotnet publish");
        foreach (string command in new[] { "publish Soft.Focus", "pack Soft.Focus --no-build", "test Soft.Focus/test -c Release" })
        {
            Outcome built = Finish(Start("dotnet", [.. command.Split(' '), "--disable-build-servers"]));
            Assert.AreEqual(0, built.Code, built.Output);
        }

        Assert.Contains("ok   soft-focus: cancellation", Spawn("plugin check Soft.Focus").Succeeded().Output);
        Spawn("plugin install Soft.Focus/bin/Release/Soft.Focus.1.0.0.nupkg").Succeeded();
        Write("in.fits", Scenes.Star(0).Counted());
        Spawn("soft-focus in.fits -o out.fits --radius 3").Succeeded();
        Assert.IsLessThan(4, Measures.Rms(Scenes.Star(0).Pixels(), Read("out.fits").Pixels()));

        Spawn("plugin install Soft.Focus").Refused("--overwrite");
        Spawn("plugin install Soft.Focus --overwrite").Succeeded();
        Spawn("plugin remove Soft.Focus").Succeeded();
        Assert.DoesNotContain("soft-focus", Spawn("list").Output);
        Assert.IsEmpty(Directory.GetFileSystemEntries(At("home/plugins")));
    }

    [TestMethod]
    public void APluginCannotTakeANameOfOneThatIsInstalled()
    {
        Spawn("plugin install", Places.Plugin("Older")).Succeeded();

        Spawn("plugin install", Places.Plugin("Newer")).Refused("Older has the name 'contested'");
        Assert.AreEqual(At("home/plugins/Older"), Assert.ContainsSingle(Directory.GetFileSystemEntries(At("home/plugins"))));
    }

    [TestMethod]
    [DataRow("plugin remove Soft", true)]
    [DataRow("-q --plugins more plugin --plugins=most install Soft", true)]
    [DataRow("plugin check Soft", false)]
    [DataRow("convert plugin install -o out", false)]
    [DataRow("--plugins plugin remove", false)]
    public void OnlyInstallAndRemoveStartWithoutTheInstalledPlugins(string command, bool without) =>
        Assert.AreEqual(without, PluginFolders.ChangesInstalled(command.Split(' ')));

    [TestMethod]
    public void TheCheckFindsFaults()
    {
        Outcome outcome = Run("plugin check", Places.Plugin("Older"));
        Assert.DoesNotContain("FAIL", outcome.Succeeded().Output);

        string[] faults = [.. new[] { "smear", "throw" }.SelectMany(name => new Faint.Host.Authoring.Conformance(
            Plugins.Filter(name), new Dictionary<string, Faint.Host.Parameters.Given>(), Read).Run()
                .Select(check => $"{name} {check.Check}: {check.Fault}"))];
        Assert.Contains("smear NaN: one missing pixel spread to 1920", faults);
        Assert.Contains(fault => fault.StartsWith("smear schema: the default of --count", StringComparison.Ordinal), faults);
        Assert.Contains(fault => fault.StartsWith("throw shapes: it threw InvalidOperationException", StringComparison.Ordinal), faults);
    }

    [TestMethod]
    public void APackageCannotWriteOutsideItsFolder()
    {
        using (ZipArchive archive = ZipFile.Open(At("bad.nupkg"), ZipArchiveMode.Create))
            archive.CreateEntry("lib/../../../escaped.dll");

        Spawn("plugin install bad.nupkg").Refused("no usable package");
        Spawn("plugin remove ..").Refused();
        Spawn("plugin remove Plugin.Formats").Refused("not put there");
        Spawn("plugin new deblur").Refused("already");
    }

    [TestMethod]
    public void TwoVersionsOfALibraryLiveSideBySideAndTheFirstClaimKeepsAName()
    {
        Write("in.fits", Scenes.Draw(1, 1, (_, _) => 100));
        File.WriteAllText(At("chain.yaml"), "version: 1\nsteps: [{filter: older}, {filter: newer}, {filter: contested}]");
        Outcome outcome = Spawn("run chain.yaml in.fits -o out.fits --plugins", Places.Plugin("Older"), "--plugins", Places.Plugin("Newer"));

        Assert.Contains("'contested' of the plugin Newer is left out, because Older has that name", outcome.Succeeded().Messages);
        Assert.AreEqual(104, Read("out.fits").Pixels().Single());
    }

    [TestMethod]
    public void APluginUnloads()
    {
        WeakReference context = UseAndUnload();
        for (int i = 0; i < 20 && context.IsAlive; i++)
        {
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }

        Assert.IsFalse(context.IsAlive);
    }

    [TestMethod]
    public void TheExampleBeatsRepeatingPixels()
    {
        Frame truth = Scenes.Cells(64, 48, 300);
        Write("truth.fits", truth);
        Run("simulate ~truth.fits -o ~fine.fits --psf gaussian:3").Succeeded();
        Run("bin ~fine.fits -o ~in.fits --mode mean").Succeeded();
        Spawn("super-resolve in.fits -o out.fits --plugins", Example).Succeeded();

        float[] coarse = Read("in.fits").Pixels(), repeated = Scenes.Draw(64, 48, (x, y) => coarse[y / 2 * 32 + x / 2]).Pixels();
        Assert.IsLessThan(0.6 * Measures.Rms(truth.Pixels(), repeated), Measures.Rms(truth.Pixels(), Read("out.fits").Pixels()));
    }

    [TestMethod]
    public void TheExampleAppliesAMaskAndAMosaic()
    {
        double[] levels = [400, 900, 900, 200];
        Write("in.fits", Scenes.Draw(32, 32, (x, y) => x == 9 && y == 14 ? 50_000 : levels[y % 2 * 2 + x % 2]).Counted());
        Write("mask.fits", Scenes.Draw(32, 32, (x, y) => x == 9 && y == 14 ? 1 : 0));
        Spawn("super-resolve in.fits -o out.fits --gain 1 --offset 0 --read-noise 0 --mask mask.fits --mosaic bayer --plugins", Example).Succeeded();

        Assert.IsLessThan(10, Measures.Rms(Scenes.Draw(64, 64, (x, y) => levels[y % 2 * 2 + x % 2]).Pixels(), Read("out.fits").Pixels()));
    }

    [TestMethod]
    [DataRow("faint debl", "deblur")]
    [DataRow("faint deblur in.fits --str", "--strength")]
    [DataRow("faint deblur --boundary p", "periodic")]
    [DataRow("faint plugin in", "install")]
    [DataRow("faint deblur ", "")]
    public void TheShellIsToldWhatFits(string line, string offered) =>
        Assert.AreEqual(offered, Run("completion", "--line=" + line).Succeeded().Output.Trim());

    [TestMethod]
    public void TheReferencePageIsWhatTheSchemasSay() => Assert.AreEqual(
        Spawn("describe --markdown").Succeeded().Output.ReplaceLineEndings(),
        File.ReadAllText(Path.Combine(Places.Root, "docs/filters.md")).ReplaceLineEndings(),
        "Run faint describe --markdown > docs/filters.md.");

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference UseAndUnload()
    {
        using var catalogue = new Catalogue([Places.Plugin("Older")], Assert.Fail, unloadable: true);
        Contribution older = catalogue.Filter("older");
        Assert.AreEqual(101, older.Create<Filter>().Apply(Scenes.Star(0), new PlainContext()).ReadPlane(0)[0]);
        return new WeakReference(AssemblyLoadContext.GetLoadContext(older.Type.Assembly), trackResurrection: true);
    }
}
