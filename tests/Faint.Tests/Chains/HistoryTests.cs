namespace Faint.Tests.Chains;

[TestClass]
public sealed class HistoryTests : Workspace
{
    private static readonly string[] UsersLines =
    [
        "HISTORY faint stars were masked by hand", "HISTORY +5 ADU added", "HISTORY faint 0.1.0 was not used on this", "HISTORY +x=1",
        "HISTORY faint objects: denoise them later",
    ];

    [TestMethod]
    public void AUsersLinesAreNoStepsAndStayAsAndWhereTheyWere()
    {
        const string Step = "HISTORY faint 0.1.0 scale | by-factor=2";
        string[] lines = [.. UsersLines, Step, "HISTORY +5", "HISTORY flattened afterwards"];
        File.WriteAllBytes(At("in.fits"), RawFits.Image(16, 8, 8, RawFits.Shorts(Enumerable.Range(0, 64)), lines));
        Run("bin ~in.fits -o ~1.fits").Succeeded();
        Run("scale ~1.fits -o ~2.fits").Succeeded();

        CollectionAssert.AreEqual(lines,
            RawFits.Cards(At("2.fits")).Where(card => card.StartsWith("HISTORY", StringComparison.Ordinal)).Take(8).ToArray());
        Assert.AreEqual("scale bin scale", string.Join(' ', Read("2.fits").Info.History.Select(HistoryEntry.FilterOf)));
        Assert.IsEmpty(Replay("2.fits", "in.fits").Messages);
    }

    [TestMethod]
    public void ALineAddedToAResultDoesNotJoinItsLastStep()
    {
        Write("in.fits", Scenes.Star(100, side: 8));
        Run("scale ~in.fits -o ~out.fits").Succeeded();
        Frame result = Read("out.fits");
        string[] steps = [.. RawFits.Cards(At("out.fits")).Where(card => card.StartsWith("HISTORY", StringComparison.Ordinal))];
        File.WriteAllBytes(At("edited.fits"), RawFits.Image(16, 8, 8, new byte[128], [.. steps, "HISTORY +12"]));

        CollectionAssert.AreEqual(result.Info.History.ToArray(), Read("edited.fits").Info.History.ToArray());
        Assert.AreEqual("+12", Read("edited.fits").Info.Find("HISTORY"));
    }

    [TestMethod]
    public void AReplaySaysWhatHasChanged()
    {
        Write("in.fits", Scenes.Cells(32, 32, 100).Counted());
        Write("darks/1.fits", Scenes.Draw(32, 32, (_, _) => 1));
        Run("calibrate ~in.fits -o ~1.fits --dark ~darks").Succeeded();
        Run("denoise ~1.fits -o ~2.fits").Succeeded();
        Assert.IsEmpty(Replay("2.fits", "in.fits").Messages);

        Write("darks/2.fits", Scenes.Draw(32, 32, (_, _) => 1));
        Assert.StartsWith("warning: calibrate: the dark has changed", Replay("2.fits", "in.fits").Messages);
        Assert.StartsWith("warning: denoise: the model has changed", Replay("2.fits", "1.fits", "model.digest=", "model.digest=0").Messages);
        Assert.Contains("recorded by faint 9", Replay("2.fits", "1.fits", "faint.version=", "faint.version=9").Messages);
        Assert.Contains("of its plugin", Replay("2.fits", "1.fits", "plugin.version=", "plugin.version=9").Messages);
    }

    [TestMethod]
    public void TheHistoryOfAResidualSaysThatItIsNoResult()
    {
        Write("in.fits", Scenes.Cells(32, 32, 100).Counted());
        Run("denoise ~in.fits -o ~out.fits --residual ~r.fits").Succeeded();
        Assert.Contains("comes from the residual of denoise", Run("history ~r.fits").Succeeded().Messages);
    }

    // Estimates are made anew, and vector widths round differently, so the pixels agree to a small share of the noise.
    [TestMethod]
    [DataRow("deblurred.fits", "raw.fits", "points: off", "resolution: full")]
    [DataRow("denoised.tif", "raw.fits", "scales: 1", "keep-outliers: true")]
    [DataRow("unwrapped.fits", "wrapped.fits", "boundary: periodic", "keep-psf: true")]
    [DataRow("volume.tif", "raw.tif", "model: science-1", "optics-model: scalar")]
    [DataRow("planes.tif", "even.tif", "model: science-1", "neighbours: 0")]
    public void AResultOfTheFirstReleaseIsMadeAgainByItsMethods(string result, string input, string pin, string otherPin)
    {
        string folder = Path.Combine(Places.Root, "tests/Released", Path.GetExtension(input) == ".tif" ? "stacks" : "night");
        Array.ForEach([result, input], name => File.Copy(Path.Combine(folder, name), At(name)));
        string[] warnings = Replay(result, input).Messages.Split('\n', StringSplitOptions.RemoveEmptyEntries);

        Assert.IsTrue(warnings.Length > 0 && warnings.All(line => line.Contains("recorded by", StringComparison.Ordinal)),
            string.Join('\n', warnings));
        Array.ForEach([pin, otherPin], line => Assert.Contains(line, File.ReadAllText(At("replay.yaml"))));
        float[] then = Read(result).InRowOrder(RowOrder.BottomUp).Pixels(), now = Read("again.fits").InRowOrder(RowOrder.BottomUp).Pixels();
        Assert.IsLessThan(0.02, then.Zip(now, (old, again) => Math.Abs(again - old) / Math.Sqrt(old)).Max());
    }

    private Outcome Replay(string result, string input, string edit = "steps", string edited = "steps")
    {
        File.WriteAllText(At("replay.yaml"), Run($"history ~{result}").Succeeded().Output.Replace(edit, edited, StringComparison.Ordinal));
        return Run($"run ~replay.yaml ~{input} -o ~again.fits --overwrite -q").Succeeded();
    }
}
