using Faint.Host.Files;

namespace Faint.Tests.Formats;

/// <summary>Bands of rows, and the temporary files that large frames pass through.</summary>
[TestClass]
public sealed class LargeFileTests : Workspace
{
    private static Frame Colour => Frame.Lazy(
        new FrameInfo(1100, 700) { Channels = 3, IsColour = true },
        plane => [.. Enumerable.Range(0, 1100 * 700).Select(i => (float)((7 * i + 1000 * plane) % 65521))]);

    [TestMethod]
    [DataRow("12-bit.tif")]
    [DataRow("deflate.tif")]
    [DataRow("lzw-big-endian.tif")]
    [DataRow("packbits.tif")]
    [DataRow("zstd-tiles.tif")]
    [DataRow("zc.ome.tif")]
    [DataRow("rice.fits.fz")]
    [DataRow("dither.fits.fz")]
    [DataRow("../Pictures/tiles.tif")]
    public void EachBandIsThatPartOfItsPlane(string name)
    {
        using OpenFrame file = new FrameFiles(Plugins).Open(Path.Combine(Places.Root, "tests/Files", name));
        var (width, height) = file.Frame.Info;
        float[] plane = file.Frame.ReadPlane(2);
        Assert.IsTrue(file.Frame.HasRows);
        for (int first = 0; first < height; first++)
        {
            for (int count = 1; first + count <= height; count += 4)
                CollectionAssert.AreEqual(plane[(first * width)..((first + count) * width)], file.Frame.ReadRows(2, first, count));
        }
    }

    [TestMethod]
    [DataRow("a.png")]
    [DataRow("a.tif")]
    [DataRow("a.fits.gz")]
    public void AFrameTooLargeToWaitInMemoryKeepsItsValues(string name)
    {
        Write(name, Colour, depth: 16);
        Assert.AreEqual(0, Measures.Furthest(Colour.Pixels(), Read(name).Pixels()));
    }

    [TestMethod]
    [DataRow("a.png")]
    [DataRow("a.fits.gz")]
    public void AMissingTemporaryFolderIsNamed(string name)
    {
        Write(name, Colour, depth: 16);
        Variables["TMPDIR"] = Variables["TMP"] = At("absent");
        Spawn("info", name).Refused("the temporary folder", "absent", "is missing");
    }

    [TestMethod]
    public void AJpegKeepsItsNotesAndIsResumed()
    {
        var info = new FrameInfo(9, 5) { Noise = new NoiseModel(0.43, 12, 1.6), History = ["faint µ=\n", new string('x', 140_000)] };
        Write("in.jpg", Scenes.Numbered(info));
        Assert.AreEqual(info.Noise, Read("in.jpg").Info.Noise);
        CollectionAssert.AreEqual(info.History.ToArray(), Read("in.jpg").Info.History.ToArray());

        Write("in.fits", Scenes.Cells(16, 16, 200));
        Assert.Contains("wrote", Run("convert ~in.fits -o ~out.jpg").Succeeded().Messages);
        Assert.DoesNotContain("wrote", Run("convert ~in.fits -o ~out.jpg --resume").Succeeded().Messages);
        Assert.Contains("wrote", Run("bin ~in.fits -o ~out.jpg --resume").Succeeded().Messages);
    }
}
