using Avalonia;
using Avalonia.Controls;
using Faint.Desktop.Viewing;
using Faint.Desktop.Work;

namespace Faint.Tests.Desktop;

[TestClass]
public sealed class FindingsTests : WindowWorkspace
{
    private static readonly Star[] Stars =
        [new(15.3, 12.6, 90_000), new(48.5, 14.2, 70_000), new(30.7, 33.1, 50_000), new(13.2, 50.4, 40_000), new(50.1, 49.8, 30_000)];

    [TestInitialize]
    public void WriteStars()
    {
        var info = new FrameInfo(64, 64) { RowOrder = RowOrder.BottomUp, Noise = new NoiseModel(1, 0, 0) };
        Write("stars.fits", Frame.Of(info, StarField.Draw(64, 64, Stars, (_, _) => 100)).Counted());
    }

    [TestMethod]
    public Task EveryOutputOfARunOpensAsTheCommandLineWritesIt() => Use("stars.fits", async screen =>
    {
        Run("deblur ~stars.fits -o ~result.fits --psf stars --residual ~residual.fits --starless ~starless.fits --error ~error.fits").Succeeded();
        Run("psf ~stars.fits -o ~psf.fits").Succeeded();
        await screen.Apply("deblur", ("psf", "stars"));
        Assert.MatchesRegex(@"^deblur: chi-square \d\.\d\d, flux out/in \d\.\d+, PSF 3\.\d pixels$", screen.Text("verdict"));
        Assert.Contains("only 5 sources", screen.Text("warnings"));

        foreach (string name in new[] { "residual", "starless", "psf", "error", "input", "result" })
        {
            screen.Click("show " + name);
            await Screen.Until(() => (screen.Window.Bench.Document!.Part ?? "result") == name);
            await screen.Settle();
            CollectionAssert.AreEqual(Read(name == "input" ? "stars.fits" : name + ".fits").Pixels(), screen.Window.Bench.Document!.Input.Pixels(),
                name);
        }

        Assert.HasCount(6, screen.Window.Bench.Documents);
    });

    [TestMethod]
    public Task TheCataloguesRowsAndThePsfsStarsAreMarked() => Use("stars.fits", async screen =>
    {
        Run("deblur ~stars.fits -o ~result.fits --psf stars --catalogue ~expected.csv").Succeeded();
        await screen.Apply("deblur", ("psf", "stars"));
        screen.Click("show catalogue");
        Viewer viewer = screen.Window.Display.Viewer;
        Assert.AreEqual("psf-stars False, catalogue True", string.Join(", ", viewer.Marks.Select(marks => $"{marks.Table.Name} {marks.IsOpen}")));
        foreach (Marks marks in viewer.Marks)
        {
            Assert.HasCount(Stars.Length, marks.Places);
            Assert.IsTrue(Stars.All(star => marks.Places.Any(mark => Point.Distance(mark.At, new Point(star.X + 0.5, 63.5 - star.Y)) < 0.2)));
        }

        var rows = screen.Find<ListBox>("rows");
        screen.Drag(screen.At(14, 13), screen.At(14, 13));
        Assert.AreEqual(3, rows.SelectedIndex);
        Assert.AreSame(rows.SelectedItem, viewer.Marks[1].Chosen);

        screen.Click("sort y");
        screen.Click("sort y");
        Assert.AreEqual(Stars[3].Y, ((TableRow)rows.Items[0]!).Place!.Value.Y, 0.2);
        viewer.ZoomBy(10);
        rows.SelectedIndex = 1;
        Assert.IsLessThan(0.2, Point.Distance(new Point(50.6, 13.7), viewer.Middle));

        screen.Picks.Enqueue(At("saved.csv"));
        screen.Click("save-table");
        await screen.Settle();
        Assert.AreEqual(File.ReadAllText(At("expected.csv")), File.ReadAllText(At("saved.csv")));
        screen.Click("close-table");
        Assert.IsEmpty(viewer.Marks);
    });

    [TestMethod]
    public Task ThePsfIsPreviewedWholeWithItsWidthAndOpensBesideTheFrame() => Use("stars.fits", async screen =>
    {
        screen.Menu("psf");
        await screen.Window.Dialog!.Previewing;
        Viewer viewer = screen.Window.Display.Viewer;
        Assert.Contains("FWHM 3.", screen.Text("said"));
        Assert.AreEqual(OverlayKind.Inset, viewer.Other!.Kind);
        Assert.AreEqual(255, screen.Colour(viewer.TranslatePoint(new Point(viewer.Bounds.Width - 24 - 140, 24 + 140), screen.Window)!.Value).Green);

        await screen.Window.Dialog.Run();
        await screen.Settle();
        Assert.AreEqual("stars.fits 0, stars psf 0",
            string.Join(", ", screen.Window.Bench.Documents.Select(open => $"{open.Title} {open.Position}")));
        Assert.Contains("FWHM 3.", screen.Text("verdict"));

        screen.Click("stars.fits");
        await screen.Apply("deblur", ("psf", "<stars psf>"));
        Assert.Contains("PSF 3.", screen.Text("verdict"));
    });

    [TestMethod]
    public Task AStrangersOutputIsMadeOnRequestAndOutlivesItsResult() => Use("stars.fits", async screen =>
    {
        await screen.Apply("everything");
        screen.Click("show copy");
        await Screen.Until(() => screen.Window.Bench.Document!.Part == "copy");
        screen.Window.Bench.Close(screen.Window.Bench.Documents[0]);
        await Pick(screen, "Save As…", "copy.fits");
        CollectionAssert.AreEqual(Read("stars.fits").Pixels(), Read("copy.fits").Pixels());

        screen.Click("show result");
        Assert.Contains("has been closed", screen.Text("message"));
    });
}
