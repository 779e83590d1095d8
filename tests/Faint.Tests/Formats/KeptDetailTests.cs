namespace Faint.Tests.Formats;

/// <summary>What the user had beside the pixels, and what is said when a value cannot be kept.</summary>
[TestClass]
public sealed class KeptDetailTests : Workspace
{
    [TestMethod]
    [DataRow("a.tif")]
    [DataRow("a.ome.tif")]
    [DataRow("a.ome.zarr")]
    [DataRow("a.npy")]
    public void ColoursLabelsTextTimesAndPlacesSurviveAFilter(string name)
    {
        var info = new FrameInfo(4, 3) { Channels = 2, Frames = 2 } with
        {
            PixelSize = new PixelSize(65, 65, "nm") { Interval = 1.5 },
            Description = "objective=60x <oil>\nfaint.gain=7 is the user's line",
            Position = new StagePosition(10.5, -3, null),
            Optics = new Optics { Aperture = 1.2, Wavelengths = [461, 510], Excitations = [405, 488] },
            ChannelDetails = [new() { Colour = new Rgb(0, 255, 0), Exposure = 0.02 }, new() { Colour = new Rgb(255, 0, 255), Exposure = 0.1 }],
            PlaneDetails = [.. Enumerable.Range(0, 4).Select(plane => new PlaneDetail { Label = $"cell \u00b5{plane}", Time = 0.75 * plane })],
        };
        Write(name, Frame.Lazy(info, plane => Scenes.Uniform(12, plane, 0, 100)));
        Run($"scale ~{name} -o ~{name} --overwrite").Succeeded();

        FrameInfo kept = Read(name).Info;
        Assert.AreEqual((info.Description, info.Position, null), (kept.Description, kept.Position, kept.Noise));
        Assert.AreEqual(65, kept.PixelSize!.X * (kept.PixelSize.Unit == "nm" ? 1 : 1000), 1e-4);
        CollectionAssert.AreEqual(info.PlaneDetails.ToArray(), kept.PlaneDetails.ToArray());
        CollectionAssert.AreEqual(info.Optics.Excitations.ToArray(), kept.Optics!.Excitations.ToArray());
        foreach (var (given, read) in info.ChannelDetails.Zip(kept.ChannelDetails.DefaultIfEmpty()))
            Assert.AreEqual((given.Colour, given.Exposure), (read?.Colour, read?.Exposure));
    }

    [TestMethod]
    public void AColourFrameIsOnePageOfRgb()
    {
        Write("a.tif", Frame.Lazy(new FrameInfo(4, 3) { Channels = 3, IsColour = true }, plane => Scenes.Uniform(12, plane, 0, 100)));
        byte[] bytes = File.ReadAllBytes(At("a.tif"));
        int page = BitConverter.ToInt32(bytes, 4), count = BitConverter.ToInt16(bytes, page);
        int photometric = Enumerable.Range(0, count).Select(i => page + 2 + 12 * i).Single(field => BitConverter.ToInt16(bytes, field) == 262);
        Assert.AreEqual((2, 0), (bytes[photometric + 8], BitConverter.ToInt32(bytes, page + 2 + 12 * count)));
    }

    [TestMethod]
    public void FourSlicesThatTifffileTookForRgbaStayFourAndTrueAlphaIsToldOf()
    {
        Assert.AreEqual(4, Read(Fixtures.At("one-four-slices.tif")).Info.Slices);
        Assert.Contains("alpha", Run("convert -o ~a.tif", Fixtures.At("one-rgba.tif")).Succeeded().Messages);
        Assert.AreEqual(3, Read("a.tif").Info.Planes);
    }

    [TestMethod]
    [DataRow("one-wide.fits", "", "1073741829 becomes 1073741824")]
    [DataRow("one-huge.fits", "", "infinity")]
    [DataRow("one-solved.xisf", "--depth 16", "rounded to whole numbers")]
    public void ALossIsToldOf(string name, string flags, string words) =>
        Assert.Contains(words, Run($"convert -o ~a.fits {flags}", Fixtures.At(name)).Succeeded().Messages);

    [TestMethod]
    [DataRow("--y 1", "RGGB")]
    [DataRow("--height 33", "GBRG")]
    public void ABottomUpMosaicIsAnchoredAtItsLastRow(string region, string pattern)
    {
        MetadataEntry[] cards = [new("BAYERPAT", "RGGB"), new("ROWORDER", "BOTTOM-UP")];
        Write("a.fits", Frame.Of(new FrameInfo(8, 64) { RowOrder = RowOrder.BottomUp, Metadata = cards }, new float[8 * 64]));
        Run($"crop ~a.fits -o ~b.fits {region}").Succeeded();
        Assert.AreEqual(pattern, Read("b.fits").Info.Find("BAYERPAT"));
    }

    [TestMethod]
    public void BinningKeepsAnAlternateWcsTrue()
    {
        Write("a.fits", Frame.Of(new FrameInfo(8, 8) { Metadata = [new("CRPIX1A", "4.5"), new("PC1_1A", "0.25")] }, new float[64]));
        Run("bin ~a.fits -o ~b.fits").Succeeded();
        FrameInfo info = Read("b.fits").Info;
        Assert.AreEqual((2.5, 0.5), (Number("CRPIX1A"), Number("PC1_1A") * Number("CDELT1A")));

        double Number(string key) => double.Parse(info.Find(key) ?? "1", null);
    }

    [TestMethod]
    public void ATinyPngThatClaimsToBeHugeIsRefusedBeforeItIsDecoded()
    {
        File.WriteAllBytes(At("a.png"), Convert.FromBase64String(
            "iVBORw0KGgoAAAANSUhEUgAATiAAAE4gEAIAAAA8gg0tAAAADElEQVR4nGNgoD0AAABkAAGGZDw1AAAAAElFTkSuQmCC"));
        long before = GC.GetAllocatedBytesForCurrentThread();
        Run("info ~a.png").Refused("damaged");
        Assert.IsLessThan(50 << 20, GC.GetAllocatedBytesForCurrentThread() - before);
    }
}
