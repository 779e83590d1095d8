namespace Faint.Tests.Host;

/// <summary>The one rule for every file that a run writes.</summary>
[TestClass]
[OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
public sealed class LoseNothingTests : Workspace
{
    [TestInitialize]
    public void WriteFrames()
    {
        foreach (var (seed, name) in new[] { "a.fits", "raw/a.fits", "raw/b.fits", "flats/R.fits", "flats/G.fits" }.Index())
        {
            Frame frame = Scenes.Cells(32, 32, 100).Counted(seed, offset: 50);
            Write(name, frame.With(frame.Info with { Metadata = [new("FILTER", "R")] }), depth: 16);
        }

        Write("mine.png", Scenes.Cells(32, 32, 100), depth: 8);
        File.WriteAllText(At("log.csv"), "x,y,note\n1,2,mine\n");
        File.WriteAllText(At("log.json"), """{"version": "1.0.0", "files": ["mine"]}""");
        Directory.CreateSymbolicLink(At("latest"), "raw");
        Directory.CreateSymbolicLink(At("flats/up"), "..");
        File.CreateSymbolicLink(At("raw/link.fit"), "../latest/../a.fits");
        Finish(Start("ln", "a.fits", "hard.fits")).Succeeded();
    }

    [TestMethod]
    [DataRow("scale ~a.fits -o ~raw/a.fits")]
    [DataRow("scale ~a.fits -o ~o.fits --summary ~log.csv")]
    [DataRow("scale ~a.fits -o ~o.fits --summary ~log.json")]
    [DataRow("scale ~a.fits -o ~o.fits --report ~log.json")]
    [DataRow("scale ~a.fits -o ~o.fits --report ~raw/b.fits")]
    [DataRow("scale ~a.fits -o ~o.fits --preview ~mine.png")]
    [DataRow("denoise ~a.fits -o ~o.fits --residual ~raw/b.fits")]
    [DataRow("run ~chain.yaml ~a.fits -o ~o.fits")]
    public void ResumingReplacesOnlyWhatFaintMade(string command)
    {
        Chain("{filter: scale, save: 'raw/${name}'}", "{filter: bin}");
        RefusedWithNothingChanged(command + " --resume", "faint made it");
    }

    [TestMethod]
    public void ATableIsKnownByItsHeaderLine()
    {
        const string Job = "deblur ~a.fits -o ~o.fits --psf gaussian:3 --iterations 2 --resume -q --catalogue";
        Assert.Contains("faint made it", Run(Job, "~log.csv").Messages);
        Assert.EndsWith("mine\n", File.ReadAllText(At("log.csv")));
        Run(Job, "~stars.csv").Succeeded();
        File.Delete(At("o.fits"));
        Run(Job, "~stars.csv").Succeeded();
    }

    [TestMethod]
    [DataRow("scale ~raw/a.fits ~raw/b.fits -o ~latest/ --resume")]
    [DataRow("scale ~a.fits -o ~o.fits --report ~flats/up/a.fits")]
    [DataRow("scale ~a.fits -o ~o.fits --report ~hard.fits")]
    [DataRow("scale ~a.fits -o ~o.fits --preview ~raw/link.fit")]
    [DataRow("scale ~a.fits ~raw/b.fits -o ~flats/up/latest/b.fits/../${stem}${ext} --report ~a.fits")]
    [DataRow("calibrate ~raw/a.fits --dark ~a.fits -o ~hard.fits")]
    [DataRow("calibrate ~a.fits --dark ~raw -o ~latest/b.fits")]
    [DataRow("calibrate ~a.fits --dark ~hard.fits -o ~a.fits")]
    [DataRow("combine ~raw/a.fits ~raw/b.fits -o ~latest/a.fits")]
    [DataRow("run ~chain.yaml ~a.fits -o ~flats/R.fits")]
    [DataRow("run ~chain.yaml ~flats/G.fits -o ~flats/${header.FILTER}.fits")]
    [DataRow("run ~chain.yaml ~a.fits -o ~o.fits --report ~chain.yaml")]
    public void AnInputIsNeverReplacedUnderAnyName(string command)
    {
        Chain("{filter: calibrate, flat: 'flats/${header.FILTER}.fits'}");
        RefusedWithNothingChanged(command + " --overwrite", "would be both");
    }

    [TestMethod]
    [DataRow("~flats")]
    [DataRow("~fla*/?.fits")]
    public void AResultDoesNotLandAmongTheDarks(string darks) =>
        RefusedWithNothingChanged($"calibrate ~a.fits --dark {darks} -o ~flats/up/flats/", "taken for a dark");

    [TestMethod]
    public void AWatchDoesNotWriteIntoItsOwnFolderThroughALink()
    {
        Directory.CreateDirectory(At("camera"));
        Directory.CreateSymbolicLink(At("results"), "camera");
        RefusedWithNothingChanged("scale ~camera -o ~results --watch", "own inputs");
        RefusedWithNothingChanged("scale ~raw/*.fits -o ~latest --watch", "own inputs");
    }

    [TestMethod]
    public void AFileOfSeveralImagesKeepsThemOrIsNotReplaced()
    {
        File.Copy(Path.Combine(Places.Root, "tests/Files/two.ome.tif"), At("two.ome.tif"));
        File.Copy(Path.Combine(Places.Root, "tests/Files/two-series.tif"), At("series.tif"));
        RefusedWithNothingChanged("scale ~two.ome.tif -o ~two.ome.tif --overwrite", "2 images");
        RefusedWithNothingChanged("scale ~two.ome.tif[1] -o ~flats/up/ --overwrite", "2 images");
        RefusedWithNothingChanged("scale ~series.tif -o ~series.tif --overwrite", "2 images");

        File.WriteAllBytes(At("m.fits"), RawFits.Extensions(1, 2));
        Chain("{filter: scale, via: .tif}", "{filter: scale}");
        Assert.Contains("2 images", Run("run ~chain.yaml ~m.fits -o ~m.fits --overwrite").Messages);
        RefusedWithNothingChanged("scale ~m.fits[1] ~m.fits[2] -o ~ --overwrite", "would be both");
        Run("scale ~m.fits[2] -o ~m.fits --overwrite").Succeeded();
        Assert.AreEqual((1, 4), (Read("m.fits[1]").ReadPlane(0)[0], Read("m.fits[2]").ReadPlane(0)[0]));
    }

    [TestMethod]
    public void AnUnfinishedFileThatIsALinkIsNotWrittenThrough()
    {
        byte[] before = File.ReadAllBytes(At("a.fits"));
        Finish(Start("ln", "a.fits", ".o.fits.part")).Succeeded();
        Run("scale ~raw/b.fits -o ~o.fits").Succeeded();
        CollectionAssert.AreEqual(before, File.ReadAllBytes(At("a.fits")));
    }

    private void Chain(params string[] steps) => File.WriteAllText(At("chain.yaml"), $"version: 1\nsteps: [{string.Join(", ", steps)}]");

    private void RefusedWithNothingChanged(string command, string cause)
    {
        Dictionary<string, string> before = Snapshot.Of(Folder);
        Run(command + " -q").Refused(cause);
        CollectionAssert.AreEquivalent(before, Snapshot.Of(Folder));
    }
}
