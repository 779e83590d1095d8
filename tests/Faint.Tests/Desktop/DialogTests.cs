using Avalonia;
using Avalonia.Controls;
using Avalonia.Dialogs;
using Avalonia.Dialogs.Internal;
using Avalonia.Headless;
using Avalonia.Input;
using Avalonia.LogicalTree;
using Avalonia.VisualTree;
using Faint.Desktop;
using Faint.Desktop.Viewing;

namespace Faint.Tests.Desktop;

[TestClass]
public sealed class DialogTests : WindowWorkspace
{
    [TestInitialize]
    public void WriteFrame()
    {
        Frame frame = Scenes.Cells(64, 48, 200).Counted().Map((plane, _) => Array.ConvertAll(plane, value => value + 5000));
        Write("in.fits", frame.With(frame.Info with { RowOrder = RowOrder.BottomUp }));
    }

    [TestMethod]
    [DataRow("deconv")]
    [DataRow("Sharpening")]
    public Task AKeywordFindsItsFilter(string word) => Use("in.fits", async screen =>
    {
        screen.Press(PhysicalKey.L, RawInputModifiers.Control);
        screen.Window.KeyTextInput(word);
        screen.Press(PhysicalKey.Enter);
        await Screen.Until(() => screen.Window.Dialog is not null);
        Assert.AreEqual("deblur", screen.Window.Dialog!.GetLogicalDescendants().OfType<TextBlock>().First().Text);
    });

    [TestMethod]
    public Task CropTakesTheSelectedRegion() => Use("in.fits", async screen =>
    {
        screen.Click("Region");
        screen.Drag(screen.At(10.3, 4.3), screen.At(29.7, 15.7));
        await screen.Apply("crop");
        Run("crop ~in.fits -o ~part.fits --x 10 --y 32 --width 20 --height 12").Succeeded();
        CollectionAssert.AreEqual(Read("part.fits").Pixels(), screen.Window.Bench.Document!.Input.Pixels());
    });

    [TestMethod]
    public Task AFieldIsThereWhileItAppliesOrARefusalNamesIt() => Use("in.fits", async screen =>
    {
        Write("stack.fits", Frame.Lazy(new FrameInfo(24, 24) { Slices = 3 }, _ => Scenes.Cells(24, 24, 200).Pixels()).Counted());
        await screen.Open(At("stack.fits"));
        screen.Menu("deblur");
        Assert.IsFalse(IsInSight("aperture"));
        screen.Type("psf", "optics");
        Assert.IsTrue(IsInSight("aperture"));

        foreach (var (name, text) in new[] { ("aperture", "1.1"), ("wavelength", "520"), ("pixel-size", "0.1"), ("slice-spacing", "0.3") })
            screen.Type(name, text);
        screen.Find<ComboBox>("microscope").SelectedItem = "light-sheet";
        Assert.IsFalse(IsInSight("sheet-thickness"));
        await screen.Window.Dialog!.Previewing;
        Assert.IsTrue(IsInSight("sheet-thickness"), screen.Text("warned"));

        screen.Type("psf", "gaussian:3");
        screen.Find<ComboBox>("boundary").SelectedItem = "open";
        await screen.Window.Dialog.Run();
        Assert.AreEqual("psf boundary", string.Join(' ', screen.Window.Bench.Document!.Current.Step!.Given.Keys));

        bool IsInSight(string name)
        {
            screen.Window.UpdateLayout();
            return screen.Find<TextBox>(name) is { IsEffectivelyVisible: true } box && box.IsAttachedToVisualTree();
        }
    });

    [TestMethod]
    public Task APreviewsWarningsAndEstimatesMoveNoField() => Use("in.fits", async screen =>
    {
        screen.Menu("denoise");
        screen.Click("preview");
        screen.Type("neighbours", "2");
        Point[] before = Places();
        screen.Click("preview");
        await screen.Window.Dialog!.Previewing;

        Assert.Contains("Warning: --neighbours has no effect", screen.Text("warned"));
        Assert.Contains("(estimated", screen.Text("said"));
        CollectionAssert.AreEqual(before, Places());

        Point[] Places()
        {
            screen.Window.UpdateLayout();
            return Array.ConvertAll(["strength", "mask", "run"], name => screen.Find<Control>(name).TranslatePoint(default, screen.Window)!.Value);
        }
    });

    [TestMethod]
    public Task AfterACalibrationBothSidesCanBeSeen() => Use("in.fits", async screen =>
    {
        screen.Menu("calibrate");
        screen.Type("dark", "5000");
        int[] plain = Greys();
        await screen.Window.Dialog!.Previewing;
        Assert.AreEqual("after, own stretch", screen.Window.Display.Viewer.Other!.Label);
        AssertAlike(Greys());

        await screen.Window.Dialog.Run();
        await screen.Settle();
        Assert.AreEqual(OverlayKind.Before, screen.Window.Display.Viewer.Other!.Kind);
        AssertAlike(Greys());

        int[] Greys() => Array.ConvertAll([8.5, 20.5, 40.5, 55.5], x => screen.Colour(screen.At(x, 24.5)).Green);

        void AssertAlike(int[] greys) => Assert.IsLessThan(2, plain.Zip(greys, (a, b) => Math.Abs(a - b)).Max());
    });

    [TestMethod]
    public Task APreviewWidensWhereItsPartHasTooFewStars() => Use("in.fits", async screen =>
    {
        Star[] stars = [.. Enumerable.Range(0, 6).Select(i => new Star(i % 2 == 0 ? 14.3 : 305.6, 10.4 + 22 * (i / 2), 50_000))];
        Write("wide.fits", Frame.Of(new FrameInfo(320, 64), StarField.Draw(320, 64, stars, (_, _) => 100)).Counted());
        await screen.Open(At("wide.fits"));
        screen.Menu("richardson-lucy");
        screen.Type("psf", "stars");
        await screen.Window.Dialog!.Previewing;
        Assert.AreEqual(320, screen.Window.Display.Viewer.Other?.Place.Width, screen.Text("warned"));
    });

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public Task ThePickerOpensATypedPath(bool inNameBox) => Use("in.fits", async screen =>
    {
        Assert.AreEqual(Folder, screen.Window.Files.Prompts.LastFolder);
        using IDisposable typing = TypedPaths.Accept();
        var model = new ManagedFileChooserViewModel(new Avalonia.Platform.Storage.FilePickerOpenOptions(), new ManagedFileDialogOptions());
        var picker = new Window { Content = new ManagedFileChooser(), DataContext = model };
        string[] picked = [];
        model.CompleteRequested += paths => picked = paths;
        picker.Show();
        await screen.Settle();
        if (inNameBox)
            model.FileName = At("in.fits");
        else
            model.Location = At("in.fits");
        Button ok = picker.GetVisualDescendants().OfType<Button>().Single(button => button.Content is "OK");
        Assert.IsTrue(ok.IsEffectivelyEnabled);
        ok.RaiseEvent(new Avalonia.Interactivity.RoutedEventArgs(Button.ClickEvent));
        picker.Close();
        Assert.AreEqual(At("in.fits"), picked.Single());
    });

    [TestMethod]
    public Task TheMenuHasHeadingsAndHelp() => Use("in.fits", async screen =>
    {
        string?[] entries =
            [.. screen.Find<MenuItem>("filters").Items.OfType<MenuItem>().Select(item => item.Header as string ?? ((TextBlock)item.Header!).Text)];
        Assert.AreEqual("RESTORE deblur denoise psf CALIBRATE AND PREPARE", string.Join(' ', entries[2..7]));

        screen.Menu("Filter Reference");
        Window help = screen.Window.OwnedWindows.Single();
        screen.Find<Expander>("scale", help).IsExpanded = true;
        await screen.Settle();
        Assert.Contains("The factor. Takes a number from 0 to 10", Words(help));
        help.Close();

        screen.Menu("Getting Started");
        Assert.Contains("Side by Side", Words(screen.Window.OwnedWindows.Single()));

        static string Words(Window page) => string.Join(' ', page.GetLogicalDescendants().OfType<TextBlock>().Select(block => block.Inlines?.Text));
    });
}
