namespace Faint.Tests.Formats;

[TestClass]
public sealed class RoundTripTests : Workspace
{
    private const string Awkward =
        "faint step psf=it's a=\"b\"\nEND\nimages=9 µ \\u0041 and a tail that runs well past the eighty letters of one card";

    [TestMethod]
    [DataRow("a.fits", null)]
    [DataRow("a.fits", 16)]
    [DataRow("a.tif", null)]
    [DataRow("a.tif", 16)]
    [DataRow("a.ome.tif", null)]
    [DataRow("a.fits.gz", null)]
    public void AHyperstackKeepsEverything(string name, int? depth)
    {
        var info = new FrameInfo(7, 5)
        {
            Channels = 2,
            Slices = 3,
            Frames = 4,
            PixelSize = new PixelSize(0.0625, 0.125, "um") { Z = 0.2, Interval = 1.5 },
            Noise = new NoiseModel(0.43, -95.1, 1.6),
            ChannelNames = ["GFP <µ> & \"x\"", "a=b"],
            History = [$"faint 0.1.0 first text={Faint.Host.Json.Line(Awkward)}", "faint 0.1.0 second"],
        };
        Write(name, Scenes.Numbered(info), depth);
        Frame read = Read(name);
        CollectionAssert.AreEqual(Scenes.Numbered(info).Pixels(), read.Pixels());
        CollectionAssert.AreEqual(info.History.ToArray(), read.Info.History.ToArray());
        CollectionAssert.AreEqual(info.ChannelNames.ToArray(), read.Info.ChannelNames.ToArray());

        // A TIFF also says how its channels are to be shown.
        FrameInfo rest = read.Info with { History = info.History, ChannelNames = info.ChannelNames, ChannelDetails = info.ChannelDetails };
        Assert.AreEqual(info, rest with { Metadata = info.Metadata, Source = null, IntegerBits = null });
    }

    [TestMethod]
    [DataRow("a.png", 8, 1, 0)]
    [DataRow("a.png", 16, 1, 0)]
    [DataRow("a.png", 8, 3, 0)]
    [DataRow("a.png", 16, 3, 0)]
    [DataRow("a.tif", 8, 3, 0)]
    [DataRow("a.tif", 16, 3, 0)]
    [DataRow("a.tif", null, 3, 0)]
    [DataRow("a.fits", 8, 3, 0)]
    [DataRow("a.jpg", 8, 1, 3)]
    [DataRow("a.jpg", 8, 3, 4)]
    public void APictureKeepsItsValues(string name, int? depth, int channels, int tolerance)
    {
        var picture = Frame.Lazy(
            new FrameInfo(9, 5) { Channels = channels, IsColour = channels == 3 },
            plane => [.. Enumerable.Range(0, 45).Select(i => (plane * 60f + i) * (depth == 8 ? 1 : 301))]);
        Write(name, picture, depth);
        Assert.AreEqual((channels, channels == 3), (Read(name).Info.Channels, Read(name).Info.IsColour));
        Assert.IsLessThanOrEqualTo(tolerance, Measures.Furthest(picture.Pixels(), Read(name).Pixels()));
    }

    [TestMethod]
    public void IntegersClampAndSaySo()
    {
        Write("in.fits", Frame.Of(new FrameInfo(4, 1), [-3, 7.6f, 70_000, float.NaN]));
        string messages = Run("convert ~in.fits -o ~out.tif --depth 16").Succeeded().Messages;
        CollectionAssert.AreEqual(new[] { 0f, 8, 65535, 0 }, Read("out.tif").Pixels());
        Assert.Contains("2 pixels lay outside", messages);
        Assert.Contains("1 missing", messages);
    }

    [TestMethod]
    [DataRow(RowOrder.BottomUp, 40)]
    [DataRow(RowOrder.TopDown, 0)]
    public void AFitsFrameIsExportedUpright(RowOrder order, int dot)
    {
        Frame frame = Scenes.Draw(8, 6, (x, y) => x + y == 0 ? 1000 : 0);
        Write("in.fits", frame.With(frame.Info with { RowOrder = order }));
        Run("convert ~in.fits -o ~out.png").Succeeded();
        Run("convert ~in.fits -o ~out.fits").Succeeded();
        Assert.AreEqual(1000, Read("out.png").Pixels()[dot]);
        Assert.AreEqual((1000, order), (Read("out.fits").Pixels()[0], Read("out.fits").Info.RowOrder));
    }
}
