using Avalonia;
using Avalonia.Controls;
using Faint.Desktop.Viewing;

namespace Faint.Tests.Desktop;

[TestClass]
public sealed class StackViewTests : WindowWorkspace
{
    private const int Width = 40, Height = 30, Slices = 9;

    // One bright voxel in the second channel, at x 12 and z 7, in the fifth row from the bottom.
    [TestInitialize]
    public void WriteStack()
    {
        var info = new FrameInfo(Width, Height) { Channels = 2, Slices = Slices, RowOrder = RowOrder.BottomUp };
        Write("stack.fits", Frame.Lazy(info, plane => [.. Enumerable.Range(0, Width * Height).Select(i =>
            plane == 2 * 7 + 1 && i == 4 * Width + 12 ? 900f : plane % 2 == 0 ? i % Width : 0)]));
    }

    [TestMethod]
    public Task SideViewsCutThroughTheClickedPixelAndMoveTheSlice() => Use("stack.fits", async screen =>
    {
        Display display = screen.Window.Display;
        screen.Click("Side views");
        await screen.Settle();
        screen.Drag(screen.At(12.5, 25.5), screen.At(12.5, 25.5));
        await screen.Settle();
        Assert.AreEqual((900, 900), (display.Sections!.Value.Row.Value(1, 12, 7), display.Sections.Value.Column.Value(1, 7, 25)));

        Control under = screen.Find<Control>("xz");
        Point first = under.TranslatePoint(new Point(display.Viewer.ToScreen(new Point(20.5, 0)).X, 6), screen.Window)!.Value;
        screen.Drag(first, first);
        await screen.Settle();
        Assert.AreEqual((0, new PixelPoint(20, 25)), (display.Slice, display.Viewer.Crosshair));
    });

    [TestMethod]
    public Task TheProjectionHasEachPixelsMaximumAndTheStretchComesBack() => Use("stack.fits", async screen =>
    {
        Display display = screen.Window.Display;
        Levels levels = display.Look!.Channels[1].Levels;
        screen.Click("Maximum projection");
        await screen.Settle();
        Assert.AreEqual((900, 12), (display.Viewer.Picture!.Value(1, 12, 25), display.Viewer.Picture.Value(0, 12, 25)));

        screen.Click("Maximum projection");
        await screen.Settle();
        Assert.AreEqual((0, levels), (display.Viewer.Picture.Value(1, 12, 25), display.Look.Channels[1].Levels));
    });

    [TestMethod]
    public Task EachChannelHasItsOwnColourAndCanBeHidden() => Use("stack.fits", async screen =>
    {
        await screen.Settle();
        Assert.AreEqual("Green Magenta", $"{screen.Find<ComboBox>("map 1").SelectedItem} {screen.Find<ComboBox>("map 2").SelectedItem}");
        screen.Find<ComboBox>("map 1").SelectedItem = ColourMap.All.Single(map => map.Name == "Yellow");
        Assert.AreEqual((255, 255, 0), screen.Colour(screen.At(39.5, 10)));
        screen.Click("shown 1");
        Assert.AreEqual((0, 0, 0), screen.Colour(screen.At(39.5, 10)));
    });

    [TestMethod]
    public void AFilesOwnColourIsUsed()
    {
        var info =
            new FrameInfo(1, 1) { Channels = 2, ChannelDetails = [new() { Colour = new Rgb(0, 0, 255) }, new() { Colour = new Rgb(255, 128, 0) }] };
        Assert.AreEqual(("Blue", 0xFF8000u), (ColourMap.For(info, 0).Name, ColourMap.For(info, 1).At(1)));
    }

    [TestMethod]
    public Task AMoviePlaysInALoopUntilItIsStopped() => Use("stack.fits", async screen =>
    {
        Write("movie.fits", Scenes.Numbered(new FrameInfo(8, 8) { Frames = 3 }));
        await screen.Open(At("movie.fits"));
        List<int> seen = [];
        Display display = screen.Window.Display;
        display.Changed += () => seen.Add((int)display.Viewer.Picture!.Value(0, 0, 0) / 100);
        screen.Click("Play");
        await Screen.Until(() => seen.Count >= 4);
        screen.Click("Play");

        CollectionAssert.AreEqual(new[] { 1, 2, 0, 1 }, seen.Take(4).ToArray());
        Assert.IsFalse(screen.Window.Player.IsPlaying);
    });

    [TestMethod]
    public Task AStackCanBeTakenAsAMovie() => Use("stack.fits", async screen =>
    {
        Write("plain.tif", Scenes.Numbered(new FrameInfo(8, 8) { Slices = 3 }));
        await screen.Open(At("plain.tif"));
        screen.Menu("Take the Planes as Time Points");
        await Screen.Until(() => screen.Window.Display.Info.Frames == 3);
        await screen.Settle();
        Assert.AreEqual("stack.fits plain.tif", string.Join(' ', screen.Window.Bench.Documents.Select(open => open.Title)));

        await screen.Apply("scale");
        Assert.AreEqual("t", screen.Window.Bench.Document!.Current.Step!.Given["axes"].ToString());
    });

    [TestMethod]
    public Task TheScaleBarCanBeHidden() => Use("stack.fits", async screen =>
    {
        await screen.Settle();
        Point bar = screen.At(0, Height) + new Point(20, -14.5);
        Assert.AreEqual((255, 255, 255), screen.Colour(bar));
        screen.Menu("Scale Bar");
        Assert.AreEqual(0, screen.Colour(bar).Blue);
    });

    [TestMethod]
    [DataRow("um", 0.065, "", "5 µm", 76.92)]
    [DataRow("inch", 1 / 72.0, "", "100 pixels", 100)]
    [DataRow("um", 3.8, "CD1_1=0 CD1_2=-0.0002 CD2_1=0.0002 CD2_2=0", "100 arcsec", 138.89)]
    [DataRow("um", 3.8, "CDELT1=-0.001 CDELT2=0.001", "5 arcmin", 83.33)]
    public void TheScaleBarIsARoundLengthInTheSpecimenOrOnTheSky(string unit, double size, string cards, string label, double width)
    {
        MetadataEntry[] header = cards == "" ? []
            : [new("CTYPE1", "RA---TAN"), .. cards.Split(' ').Select(card => new MetadataEntry(card.Split('=')[0], card.Split('=')[1]))];
        var bar = Ruler.Of(new FrameInfo(1, 1) { PixelSize = new(size, size, unit), Metadata = header }).Bar(zoom: 1);
        Assert.AreEqual(label, bar.Label);
        Assert.AreEqual(width, bar.Width, 0.01);
    }
}
