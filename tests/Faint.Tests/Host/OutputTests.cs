using System.Diagnostics;
using Faint.Host;
using Faint.Host.Files;

namespace Faint.Tests.Host;

[TestClass]
public sealed class OutputTests : Workspace
{
    private const string Old = "the old result";

    [TestInitialize]
    public void WriteInputAndOldResult()
    {
        Write("in.fits", Scenes.Numbered(new FrameInfo(200, 200) { Slices = 4 }));
        File.WriteAllText(At("out.fits"), Old);
    }

    [TestMethod]
    public void IsReplacedOnlyWithOverwrite()
    {
        Run("convert ~in.fits -o ~out.fits").Refused("--overwrite");
        Run("convert ~in.fits -o ~new.fits --report ~out.fits").Refused("--overwrite");
        CheckNothingChanged();
        Run("convert ~in.fits -o ~out.fits --overwrite").Succeeded();
        CollectionAssert.AreEqual(Read("in.fits").Pixels(), Read("out.fits").Pixels());
    }

    [TestMethod]
    public void MayReplaceItsOwnInput()
    {
        float[] before = Read("in.fits").Pixels();
        Run("scale ~in.fits -o ~in.fits --overwrite").Succeeded();
        CollectionAssert.AreEqual(Array.ConvertAll(before, value => 2 * value), Read("in.fits").Pixels());
    }

    [TestMethod]
    public void SurvivesAPluginThatThrows()
    {
        Run("throw ~in.fits -o ~out.fits --overwrite").Failed(1, "Fixture", "A fault of two lines");
        CheckNothingChanged();
    }

    [TestMethod]
    public void SurvivesAFullDisk()
    {
        var fault = Assert.ThrowsExactly<RunFailedException>(() => OutputFile.Write(At("out.fits"), overwrite: true, stream =>
        {
            stream.Write(new byte[100_000]);
            throw new IOException("No space left on device", hresult: 28);
        }));
        Assert.Contains("No space left on device); free some space", fault.Message);
        CheckNothingChanged();
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    [DataRow("-INT")]
    [DataRow("-TERM")]
    public void SurvivesAnInterrupt(string signal)
    {
        Interrupt(signal).Failed(130, "interrupted");
        CheckNothingChanged();
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void SurvivesAKillAndTheNextRunTidiesUp()
    {
        Assert.AreEqual(137, Interrupt("-KILL").Code);
        Assert.AreEqual(Old, File.ReadAllText(At("out.fits")));
        Run("convert ~in.fits -o ~out.fits --overwrite").Succeeded();
        CollectionAssert.AreEqual(new[] { "in.fits", "out.fits" }, Files);
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void AFilterThatDoesNotListenIsEndedAllTheSame()
    {
        File.WriteAllText(At("gate"), "");
        Process faint = Start(Places.Faint, "gate", "in.fits", "-o", "new.fits", "--file", "gate", "--plugins", Places.Plugin("Fixture"));
        Assert.IsTrue(SpinWait.SpinUntil(() => File.Exists(At("gate.reached")), TimeSpan.FromMinutes(1)));
        Finish(Start("sh", "-c", $"kill {faint.Id}")).Succeeded();

        Finish(faint).Failed(130, "interrupted");
    }

    [TestMethod]
    public void SeveralInputsKeepTheirNamesAndOneBadFileStopsNoOther()
    {
        Write("other.tif", Scenes.Star(100));
        Outcome outcome = Run("scale ~in.fits ~out.fits ~other.tif -o ~results --report ~report.json --quiet");
        outcome.Refused("out.fits");
        Assert.AreEqual(4, Read("results/in.fits").Info.Slices);
        Assert.AreEqual(200, Read("results/other.tif").ReadPlane(0)[0]);
        Assert.IsNotNull(ReadJson("report.json")["files"]![1]!["error"]);
    }

    [TestMethod]
    public void TwoInputsOfOneNameAreRefusedBeforeAnyWork()
    {
        Run("convert ~in.fits -o ~night/").Succeeded();
        Run("convert ~in.fits ~night/in.fits -o ~results").Refused("both");
        Assert.IsFalse(Directory.Exists(At("results")));
    }

    private Outcome Interrupt(string signal)
    {
        // A shell ignores SIGINT in its background jobs, and their children would inherit that.
        string[] run = [Places.Faint, "hang", "in.fits", "-o", "out.fits", "--overwrite", "-q", "--plugins", Places.Plugin("Fixture")];
        Process faint = OperatingSystem.IsLinux() ? Start("env", ["--default-signal=INT", .. run]) : Start(run[0], run[1..]);
        Assert.AreEqual("warning: hanging", faint.StandardError.ReadLine());
        Assert.IsGreaterThan(100_000, new FileInfo(At(".out.fits.part")).Length);
        Finish(Start("sh", "-c", $"kill {signal} {faint.Id}")).Succeeded();
        return Finish(faint);
    }

    private void CheckNothingChanged()
    {
        Assert.AreEqual(Old, File.ReadAllText(At("out.fits")));
        CollectionAssert.AreEqual(new[] { "in.fits", "out.fits" }, Files);
    }
}
