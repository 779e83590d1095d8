using Avalonia.Controls;
using Avalonia.Headless;
using Avalonia.Input;
using Faint.Desktop;

namespace Faint.Tests.Desktop;

[TestClass]
public sealed class WindowTests : WindowWorkspace
{
    [TestInitialize]
    public void WriteFrame()
    {
        Frame frame = Scenes.Cells(96, 80, 200).Counted();
        Write("in.fits", frame.With(frame.Info with { Metadata = [new("OBJECT", "M 31")] }), depth: 16);
    }

    [TestMethod]
    public Task ARestorationIsCheckedCancelledUndoneAndReplayed() => Use(async screen =>
    {
        var bench = screen.Window.Bench;
        screen.Menu("deblur");
        screen.Click("run");
        Assert.Contains("give an image file", screen.Text("psf-error"));
        screen.Type("psf", "gaussian:3");
        screen.Type("strength", "-1");
        screen.Click("run");
        Assert.Contains("from 0.01 to 100", screen.Text("strength-error"));
        Assert.IsNull(bench.Doing);

        screen.Type("strength", "0.8");
        await screen.Window.Dialog!.Previewing;
        Assert.IsNotNull(screen.Window.Display.Viewer.Other);
        Assert.Contains("estimated", screen.Find<TextBox>("gain").PlaceholderText!);

        File.WriteAllText(At("gate"), "");
        screen.Click("run");
        await Screen.Until(() => bench.Document!.Position == 1);
        Assert.IsGreaterThan(3, bench.Curve.Count);
        float[] restored = bench.Document!.Current.Frame.Pixels();

        screen.Menu("gate");
        screen.Click("preview");
        screen.Type("file", At("gate"));
        screen.Click("run");
        await Screen.Until(() => File.Exists(At("gate.reached")));
        screen.Click("cancel");
        await Screen.Until(() => bench.Doing is null);
        Assert.AreEqual((1, "gate was cancelled"), (bench.Document.Position, screen.Text("message")));
        File.Delete(At("gate"));

        screen.Menu("scale");
        screen.Click("run");
        await Screen.Until(() => bench.Document.Position == 2);
        screen.Press(PhysicalKey.Z, RawInputModifiers.Control);
        CollectionAssert.AreEqual(restored, bench.Document.Current.Frame.Pixels());
        screen.Press(PhysicalKey.Z, RawInputModifiers.Control | RawInputModifiers.Shift);

        await Pick(screen, "Save Steps as a Chain…", "chain.yaml");
        await Pick(screen, "Save As…", "window.fits");
        Run("run ~chain.yaml ~in.fits -o ~replay.fits").Succeeded();
        CollectionAssert.AreEqual(Array.ConvertAll(restored, value => 2 * value), Read("window.fits").Pixels());
        CollectionAssert.AreEqual(Read("window.fits").Pixels(), Read("replay.fits").Pixels());
        Assert.AreEqual("M 31", Read("window.fits").Info.Find("OBJECT"));

        Directory.CreateDirectory(At("night"));
        File.Copy(At("in.fits"), At("night/one.fits"));
        await Pick(screen, "Apply Steps to a Folder…", "night", "results");
        CollectionAssert.AreEqual(Read("window.fits").Pixels(), Read("results/one.fits").Pixels());
        screen.Click("copy");
        await Screen.Until(() => screen.Text("message") == "Copied: faint scale step-1.fits -o step-2.fits");
    });

    [TestMethod]
    public Task EveryTypeOfParameterGetsAWorkingControl() => Use(async screen =>
    {
        screen.Menu("everything");
        screen.Click("switch");
        screen.Find<ComboBox>("choice").SelectedItem = "extra-sweet";
        Assert.IsFalse(screen.Find<Expander>("advanced").IsExpanded);
        screen.Find<Expander>("advanced").IsExpanded = true;
        foreach (var (name, text) in new[]
        {
            ("whole", "7"), ("number", "2.5"), ("text", "four"), ("wholes", "2,3"), ("texts", "a\nb"), ("frame", At("in.fits")), ("level", "9"),
            ("shape", "disc:3"), ("copy", At("copy.tif")),
        })
        {
            screen.Type(name, text);
        }

        screen.Click("run");
        await Screen.Until(() => screen.Window.Bench.Document!.Position == 1);
        CollectionAssert.AreEqual(new[] { 1, 7, 2.5f, 4, 1, 5, 2, 96, 9, 6 }, screen.Window.Bench.Document!.Current.Frame.Pixels());
        Assert.AreEqual(96, Read("copy.tif").Info.Width);
    });

    [TestMethod]
    public Task APluginThatThrowsShowsItsErrorAndChangesNothing() => Use(async screen =>
    {
        screen.Menu("throw");
        screen.Click("run");
        await Screen.Until(() => screen.Window.Bench.Message.IsError);

        Assert.Contains("A fault", screen.Text("message"));
        CollectionAssert.AreEqual(Read("in.fits").Pixels(), screen.Window.Bench.Document!.Current.Frame.Pixels());
    });

    [TestMethod]
    public Task APluginThatIsDroppedInIsFoundBySearch() => Use(async screen =>
    {
        Directory.CreateDirectory(At("plugins/Older"));
        foreach (string file in Directory.GetFiles(Places.Plugin("Older")))
            File.Copy(file, At("plugins/Older/" + Path.GetFileName(file)));
        await Screen.Until(() => screen.Window.Bench.Session.Plugins.Subcommands.Any(item => item.Name == "older"));

        screen.Press(PhysicalKey.L, RawInputModifiers.Control);
        screen.Window.KeyTextInput("olde");
        screen.Press(PhysicalKey.Enter);
        await Screen.Until(() => screen.Window.Dialog is not null);
        screen.Click("run");
        await Screen.Until(() => screen.Window.Bench.Document!.Position == 1);
        Assert.AreEqual(Read("in.fits").Pixels()[0] + 1, screen.Window.Bench.Document!.Current.Frame.Pixels()[0]);
    });

    [TestMethod]
    public Task ClosingAsksBeforeWorkIsLost() => Use(async screen =>
    {
        screen.Menu("scale");
        screen.Click("run");
        await Screen.Until(() => screen.Window.Bench.Document!.IsUnsaved);
        screen.Window.Close();
        screen.Click("Cancel", screen.Window.OwnedWindows.Single());
        Assert.IsTrue(screen.Window.IsVisible);

        screen.Menu("Close");
        screen.Click("Discard", screen.Window.OwnedWindows.Single());
        await Screen.Until(() => screen.Window.Bench.Document is null);
    });

    [TestMethod]
    public Task AStackIsBrowsedMeasuredAndDrawn() => Use(async screen =>
    {
        Frame stack = Scenes.Numbered(new FrameInfo(8, 4) { Channels = 2, Slices = 3, Frames = 2, RowOrder = RowOrder.BottomUp });
        Write("stack.fits", stack);
        await screen.Open(At("stack.fits"));
        screen.Find<Slider>("time").Value = 1;
        screen.Press(PhysicalKey.Period);
        await screen.Window.Display.Loading;
        screen.Window.MouseMove(screen.At(2.5, 0.5));
        Assert.AreEqual("x 2, y 3:  1026  1126", screen.Text("value"));

        screen.Click("Line");
        screen.Drag(screen.At(0.5, 1.5), screen.At(7.5, 1.5));
        Assert.IsTrue(screen.Find<Control>("profile").IsVisible);

        screen.Find<ComboBox>("map 1").SelectedIndex = 0;
        screen.Menu("Reset the Stretch");
        Assert.AreEqual((0, 255), (screen.Colour(screen.At(0.05, 3.1)).Green, screen.Colour(screen.At(7.5, 0.5)).Green));
    });

    [TestMethod]
    public void SettingsComeBackAndALaterVersionsAreLeftAlone()
    {
        Settings.Load(At("window.json")).Remember("a.fits");
        Assert.AreEqual("a.fits", Settings.Load(At("window.json")).Recent.Single());

        File.WriteAllText(At("window.json"), """{"version":2}""");
        Settings.Load(At("window.json")).Remember("b.fits");
        Assert.AreEqual("""{"version":2}""", File.ReadAllText(At("window.json")));
    }

    [TestMethod]
    public Task AFolderOpensAsASeriesThatCanBeCombined() => Use(async screen =>
    {
        for (int i = 0; i < 4; i++)
            Write($"darks/{i}.fits", Scenes.Cells(40, 30, 100).Counted(i));
        await Pick(screen, "Open a Folder as a Series…", "darks");
        await Screen.Until(() => screen.Window.Bench.Document!.Current.Frame.Info.Frames == 4);
        screen.Menu("combine");
        screen.Click("run");
        await Screen.Until(() => screen.Window.Bench.Document!.Position == 1);
        await Pick(screen, "Save As…", "darks/2.fits");
        Assert.Contains("one of the frames that are open", screen.Text("message"));

        await Pick(screen, "Save As…", "master.fits");
        Run("combine ~darks -o ~same.fits").Succeeded();
        CollectionAssert.AreEqual(Read("same.fits").Pixels(), Read("master.fits").Pixels());
    });

    [TestMethod]
    public Task SavingOverTheOpenFileKeepsItsOtherImages() => Use(async screen =>
    {
        File.Copy(Path.Combine(Places.Root, "tests/Files/two.ome.tif"), At("two.ome.tif"));
        await screen.Open(At("two.ome.tif"));
        await Pick(screen, "Save As…", "two.ome.tif");
        Assert.Contains("2 images", screen.Text("message"));

        File.WriteAllBytes(At("m.fits"), RawFits.Extensions(1, 2));
        await screen.Open(At("m.fits"));
        await Pick(screen, "Save As…", "m.fits");
        await Pick(screen, "Save As…", "m.fits");
        Assert.StartsWith("Saved", screen.Text("message"));
        Assert.AreEqual(2, Read("m.fits[2]").ReadPlane(0)[0]);
    });

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public void WithoutADisplayItSaysSo()
    {
        Variables["DISPLAY"] = "";
        Spawn("open in.fits").Refused("no display");
    }

    private Task Use(Func<Screen, Task> user) => Use("in.fits", user);
}
