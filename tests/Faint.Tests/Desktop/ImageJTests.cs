using System.Diagnostics;

namespace Faint.Tests.Desktop;

[TestClass]
public sealed class ImageJTests : Workspace
{
    private const string Jar = "/usr/share/java/ij.jar", Display = "/usr/bin/xvfb-run";

    [TestInitialize]
    public void WriteBridgeAndStack()
    {
        Places.Require(Jar, Display);
        Spawn("bridge imagej -o imagej/plugins").Succeeded();
        var info = new FrameInfo(40, 36) { Channels = 2, Slices = 3, PixelSize = new PixelSize(0.125, 0.125, "um") { Z = 0.25 } };
        Write("in.tif", Frame.Lazy(info, plane => Scenes.Cells(40, 36, 100 + 50 * plane).Pixels()).Counted(), depth: 16);
    }

    [TestMethod]
    public void AMacroRestoresAStackToTheCommandLinesPixels()
    {
        Write("my psf é.tif", Scenes.Draw(9, 9, (x, y) => Scenes.Gaussian(x - 4, y - 4, 1.3)));
        Spawn("deblur in.tif -o expected.tif --iterations 5 --keep-outliers --psf", "my psf é.tif").Succeeded();
        Outcome outcome = Finish(Macro("""
            open(folder + "my psf " + fromCharCode(233) + ".tif");
            rename("the PSF");
            open(folder + "in.tif");
            rename("a \"title\"; $(touch hacked)");
            run("Faint deblur", "psf=[the PSF] iterations=5 keep-outliers");
            print(getTitle());
            saveAs("Tiff", folder + "by-title.tif");
            open(folder + "in.tif");
            run("Faint deblur", "psf=[" + folder + "my psf " + fromCharCode(233) + ".tif] iterations=5 keep-outliers");
            saveAs("Tiff", folder + "by-path.tif");
            """));

        Assert.Contains("a \"title\"; $(touch hacked) deblur", outcome.Output, outcome.Output + outcome.Messages);
        Assert.IsFalse(File.Exists(At("hacked")));
        foreach (Frame result in new[] { Read("by-title.tif"), Read("by-path.tif") })
        {
            CollectionAssert.AreEqual(Read("expected.tif").Pixels(), result.Pixels());
            Assert.AreEqual((2, 3, 0.125, 0.25), (result.Info.Channels, result.Info.Slices, result.Info.PixelSize!.X, result.Info.PixelSize.Z));
        }
    }

    [TestMethod]
    public void AMissingPsfShowsOurMessage()
    {
        // ImageJ then writes an error to its log, where it would open a window and wait.
        Outcome outcome = Finish(Macro("""
            open(folder + "in.tif");
            call("ij.IJ.redirectErrorMessages");
            run("Faint deblur", "strength=2");
            """));

        Assert.Contains("faint: deblur needs --psf", outcome.Output + outcome.Messages);
    }

    [TestMethod]
    [DataRow("optics", "psf boundary background strength", "aperture wavelength pixel-size slice-spacing microscope")]
    [DataRow("moffat:x", "psf boundary background strength", null)]
    public void ASecondDialogAsksForWhatTheFirstBringsIntoPlay(string psf, string first, string? second)
    {
        // Each dialog is built and read, but prints its fields where it would wait for the user.
        string entry = Directory.GetFiles(At("imagej"), "Faint_deblur.ijm", SearchOption.AllDirectories).Single();
        File.WriteAllText(entry, File.ReadAllText(entry).Replace(
            "Dialog.show();", "line = \"page:\"; for (k = 0; k < page.length; k++) line += \" \" + names[page[k]]; print(line);",
                StringComparison.Ordinal));
        Outcome outcome = Finish(Macro($"""
            open(folder + "in.tif");
            call("ij.Prefs.set", "faint.deblur.psf", "{psf}");
            call("ij.IJ.redirectErrorMessages");
            run("Faint deblur");
            """));

        string[] pages =
            [.. outcome.Output.Split('\n').Where(line => line.StartsWith("page: ", StringComparison.Ordinal)).Select(line => line[6..].Trim())];
        Assert.StartsWith(first, pages.FirstOrDefault(outcome.Output + outcome.Messages));
        Assert.AreEqual(second, pages.ElementAtOrDefault(1));
    }

    private Process Macro(string text)
    {
        File.WriteAllText(At("user.ijm"), $"folder = \"{Folder}/\";\n{text}\n");
        Variables["LC_ALL"] = "C.UTF-8";

        // A macro that fails opens a window, and would wait in it for ever.
        return Start(Display, "-a", "timeout", "90", "java", $"-Duser.home={Folder}", $"-Dplugins.dir={At("imagej")}", "-jar", Jar, "-batch",
            At("user.ijm"));
    }
}
