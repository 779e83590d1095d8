using System.Diagnostics;

namespace Faint.Tests.Host;

/// <summary>Odd names, odd folders and full disks: each works, or is named by its true cause.</summary>
[TestClass]
[OSCondition(OperatingSystems.Linux)]
public sealed class SurroundingsTests : Workspace
{
    [TestInitialize]
    public void WriteFrames()
    {
        Write("in/a.fits", Scenes.Cells(32, 32, 100).Counted());
        Write("in/d.fits", Scenes.Cells(32, 32, 100).Counted(2));
    }

    [TestMethod]
    [DataRow("~png/", "png/a.png png/d.png")]
    [DataRow("~png/${stem}-p.png", "png/a-p.png png/d-p.png")]
    [DataRow("~p.png", "p-a.fits.png p-d.fits.png")]
    public void APreviewIsNamedAsAResultIs(string preview, string names)
    {
        Run($"scale ~in -o ~out/ --preview {preview}").Succeeded();
        Assert.IsTrue(names.Split(' ').All(name => Read(name).Info.IsColour));
    }

    [TestMethod]
    public void SoAreAFiltersOtherOutputs()
    {
        Run("deblur ~in/a.fits -o ~o.fits --psf gaussian:3 --iterations 1 --residual ~r/ --starless ~s/${stem}.tif --catalogue ~c/").Succeeded();
        Assert.IsTrue(File.Exists(At("r/a.fits")) && File.Exists(At("s/a.tif")) && File.Exists(At("c/a.csv")));
        Run("scale ~in -o ~out/ --report ~${stem}.json").Refused("one report");
    }

    [TestMethod]
    public void ALoopOfLinksAndAPipeStopNoOtherFile()
    {
        File.CreateSymbolicLink(At("in/b.fits"), "b.fits");
        File.CreateSymbolicLink(At("in/e.fits"), "gone.fits");
        Finish(Start("mkfifo", "in/c.fits", "pipe.fits")).Succeeded();
        Outcome outcome = Spawn("convert in -o out/");

        Array.ForEach(["b.fits is a loop of links", "c.fits is a pipe", "e.fits is a link to", "2 done"],
            text => Assert.Contains(text, outcome.Messages));
        Run("convert ~in/a.fits -o ~pipe.fits --overwrite").Refused("pipe");
        Run("convert ~in/a.fits -o ~in/b.fits --overwrite").Refused("loop");
    }

    [TestMethod]
    public void TheLongestNameIsWritten()
    {
        string name = new string('é', 125) + ".fits";
        Run($"convert ~in/a.fits -o ~{name}").Succeeded();
        CollectionAssert.AreEqual(new[] { name }, Files);
        Run($"convert ~in/a.fits -o ~x{name}").Refused("255 bytes");
    }

    [TestMethod]
    [DataRow("\"$name\" -o out.fits")]
    [DataRow("in -o out/ -q")]
    [DataRow("in/a.fits -o \"$name.fits\"")]
    public void ANameInLatin1IsNamedAsSuch(string words) =>
        Shell($"name=in/caf$(printf '\\351').fits; cp in/a.fits \"$name\"; \"$0\" convert {words}; code=$?; rm \"$name\"; exit $code")
            .Refused("UTF-8");

    [TestMethod]
    public void AFullStandardOutputIsNamedAndAFullStandardErrorStopsNothing()
    {
        Shell("\"$0\" info in/a.fits >/dev/full").Failed(1, "standard output", "No space");
        Shell("\"$0\" convert in -o out/ 2>/dev/full").Succeeded();
        Assert.HasCount(2, Directory.GetFiles(At("out")));
    }

    [TestMethod]
    public void AMissingTemporaryFolderIsNamed()
    {
        File.WriteAllText(At("chain.yaml"), "version: 1\nsteps: [{filter: convert, via: .tif}, {filter: bin}]");
        Variables["TMPDIR"] = At("gone");
        Spawn("run chain.yaml in/a.fits -o o.fits").Failed(1, "temporary folder", "gone", "missing");
    }

    [TestMethod]
    public void AFullTemporaryFolderIsNamed()
    {
        var fault = Assert.ThrowsExactly<Faint.Host.RunFailedException>(
            () => Faint.Host.Files.Spool.Guard(() => File.WriteAllText("/dev/full", "x")));
        Assert.Contains("is full", fault.Message);
    }

    [TestMethod]
    public void ASecondRunIntoOneFileIsToldOfTheFirst()
    {
        Write("stack.fits", Scenes.Numbered(new FrameInfo(8, 8) { Slices = 2 }));
        using Process first = Start(Places.Faint, "hang", "stack.fits", "-o", "o.fits", "-q", "--plugins", Places.Plugin("Fixture"));
        try
        {
            Assert.AreEqual("warning: hanging", first.StandardError.ReadLine());
            Run("convert ~in/a.fits -o ~o.fits").Refused("another run");
        }
        finally
        {
            first.Kill();
            first.WaitForExit();
        }
    }

    private Outcome Shell(string script) => Finish(Start("sh", "-c", script, Places.Faint));
}
