using Avalonia;
using Avalonia.Controls;
using Avalonia.Headless;
using Avalonia.Input;
using Faint.Desktop.Viewing;

namespace Faint.Tests.Desktop;

[TestClass]
public sealed class ComparingTests : WindowWorkspace
{
    [TestInitialize]
    public void WriteRamps()
    {
        Write("rising.fits", Scenes.Draw(64, 48, (x, _) => 100 + x));
        Write("falling.fits", Scenes.Draw(64, 48, (x, _) => 163 - x));
        Write("far.fits", Scenes.Draw(64, 48, (x, _) => 9000 + x));
    }

    [TestMethod]
    public Task EachTabKeepsItsOwnStepsAndView() => Use("rising.fits", async screen =>
    {
        await screen.Apply("scale");
        screen.Window.Display.Viewer.ZoomBy(2);
        double zoom = screen.Window.Display.Viewer.Zoom;
        await screen.Open(At("falling.fits"));
        Assert.AreEqual((0, "falling.fits – faint"), (screen.Window.Bench.Document!.Position, screen.Window.Title));

        screen.Click("rising.fits");
        await screen.Settle();
        Assert.AreEqual((1, zoom), (screen.Window.Bench.Document!.Position, screen.Window.Display.Viewer.Zoom));

        screen.Click("close falling.fits");
        Assert.AreEqual("rising.fits", screen.Window.Bench.Documents.Single().Title);
    });

    [TestMethod]
    public Task SideBySideSharesTheZoomAndTheStretch() => Use("rising.fits", async screen =>
    {
        await screen.Open(At("falling.fits"));
        screen.Click("Side by side");
        await screen.Settle();
        Display right = screen.Window.Display, left = screen.Window.Desk.Partner!;
        Assert.IsLessThan(screen.At(0, 0, right).X, screen.At(64, 0, left).X);

        screen.Colour(default);
        screen.Window.MouseWheel(screen.At(20, 20, left), new Vector(0, 2));
        Assert.AreEqual((left.Viewer.Zoom, left.Viewer.Middle), (right.Viewer.Zoom, right.Viewer.Middle));
        Assert.AreNotEqual(new Point(32, 24), right.Viewer.Middle);

        screen.Find<ComboBox>("curve").SelectedItem = Curve.Log;
        Assert.AreEqual(screen.Colour(screen.At(31.5, 20, left)), screen.Colour(screen.At(32.5, 20, right)));
        screen.Click("link");
        screen.Find<ComboBox>("curve").SelectedItem = Curve.Linear;
        Assert.AreEqual((Curve.Log, Curve.Linear), (left.Look!.Curve, right.Look!.Curve));

        screen.Drag(screen.At(20, 20, left), screen.At(20, 20, left));
        Assert.AreSame(left, screen.Window.Display);
    });

    [TestMethod]
    public Task APartnerInOtherUnitsKeepsItsOwnStretch() => Use("rising.fits", async screen =>
    {
        await screen.Open(At("far.fits"));
        await screen.Open(At("falling.fits"));
        screen.Press(PhysicalKey.D, RawInputModifiers.Control);
        await screen.Settle();
        Assert.AreEqual((false, 9000), (screen.Find<CheckBox>("link").IsChecked, screen.Window.Desk.Partner!.Look!.Levels.Low));

        screen.Find<ComboBox>("partner").SelectedItem = "rising.fits";
        await screen.Settle();
        Assert.IsTrue(screen.Find<CheckBox>("link").IsChecked);
    });

    [TestMethod]
    public Task BlinkShowsBothInOnePlace() => Use("rising.fits", async screen =>
    {
        await screen.Open(At("falling.fits"));
        screen.Click("Blink");
        await screen.Settle();
        await Screen.Until(() => screen.Colour(screen.At(62, 10)).Green > 200);
        await Screen.Until(() => screen.Colour(screen.At(62, 10)).Green < 50);
        Assert.AreEqual("falling.fits", screen.Window.Bench.Document!.Title);
    });

    [TestMethod]
    public Task AnOpenImageServesAsADarkAndIsReplayedFromItsFile() => Use("rising.fits", async screen =>
    {
        await screen.Open(At("far.fits"));
        screen.Menu("calibrate");
        screen.Click("dark-offers");
        var offers = (MenuFlyout)screen.Find<Button>("dark-offers").Flyout!;
        offers.Items.OfType<MenuItem>().Single(item => item.Header is TextBlock { Text: "The open image rising.fits" })
            .RaiseEvent(new Avalonia.Interactivity.RoutedEventArgs(MenuItem.ClickEvent));
        offers.Hide();
        await screen.Window.Dialog!.Run();
        Assert.AreEqual(8900, screen.Window.Bench.Document!.Current.Frame.Pixels().Distinct().Single());

        await Pick(screen, "Save Steps as a Chain…", "chain.yaml");
        Run("run ~chain.yaml ~far.fits -o ~replay.fits").Succeeded();
        Assert.AreEqual(8900, Read("replay.fits").Pixels().Distinct().Single());
    });

    [TestMethod]
    public Task AnUnsavedImageServesTooButCannotGoIntoAChain() => Use("rising.fits", async screen =>
    {
        await screen.Apply("scale");
        await screen.Open(At("far.fits"));
        await screen.Apply("calibrate", ("dark", "<rising.fits>"));
        Assert.AreEqual(8800, screen.Window.Bench.Document!.Current.Frame.Pixels()[0]);

        screen.Menu("Save Steps as a Chain…");
        Assert.Contains("<rising.fits>, which no file held", screen.Text("message"));
    });

    [TestMethod]
    public Task AFileThatIsOpenInAnotherTabIsNotSavedOver() => Use("rising.fits", async screen =>
    {
        await screen.Open(At("far.fits"));
        await Pick(screen, "Save As…", "rising.fits");
        Assert.Contains("is open as rising.fits", screen.Text("message"));
        Assert.AreEqual(100, Read("rising.fits").Pixels()[0]);
    });

    [TestMethod]
    public Task ARegionAndALineAreMeasuredBeforeAndAfter() => Use("rising.fits", async screen =>
    {
        await screen.Apply("scale");
        screen.Click("Region");
        screen.Drag(screen.At(2.3, 5.3), screen.At(6.7, 8.7));
        screen.Click("Line");
        screen.Drag(screen.At(10.5, 20.5), screen.At(13.7, 20.5));
        await screen.Settle();

        string[] names = ["mean before", "mean after", "median after", "sum before", "maximum after", "pixels after"];
        Assert.AreEqual("104 208 208 2080 212 20", string.Join(' ', names.Select(screen.Text)));
        Assert.AreEqual(Math.Sqrt(2 * 20 / 19.0), double.Parse(screen.Text("std. dev. before"), System.Globalization.CultureInfo.InvariantCulture),
            1e-5);
        var profile = screen.Find<Faint.Desktop.Plots.ChartView>("profile");
        Assert.AreEqual("after 220,222,224,226; before 110,111,112,113",
            string.Join("; ", profile.Chart!.Curves.Select(curve => $"{curve.Name} {string.Join(',', curve.Values)}")));

        await profile.Drawing;
        Point middle = profile.TranslatePoint(new Point(0.6 * profile.Bounds.Width, 0), screen.Window)!.Value;
        Assert.IsTrue(Enumerable.Range(0, 30).Any(y => screen.Colour(middle + new Point(0, 12 + y)) is { Red: > 200, Blue: < 120 }),
            "No curve is drawn.");
    });
}
