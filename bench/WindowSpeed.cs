using Avalonia;
using Avalonia.Controls;
using Avalonia.Headless;
using Faint.Tests.Support;

namespace Faint.Bench;

/// <summary>The real window, drawn in memory.</summary>
internal static class WindowSpeed
{
    public static void Print(Lab lab, string[] _) => Screen.Use([], async screen =>
    {
        Table.Head("The window", "ms", "Against", "ms", "Ratio");
        List<double> pans = [];
        foreach (FrameInfo info in new FrameInfo[] { new(1000, 1000), new(9576, 6388) })
        {
            await screen.Open(lab.Write($"{info.Width}.fits", CommandSpeed.Draw(info, 0.1)));
            pans.Add(Pan(screen));
            screen.Window.Display.Viewer.ZoomToPixels();
            pans.Add(Pan(screen));
        }

        Row("Panning 60 megapixels, fitted", pans[2], "1 megapixel", pans[0]);
        Row("Panning 60 megapixels, at 1:1", pans[3], "1 megapixel", pans[1]);

        screen.Window.Bench.Documents.ToList().ForEach(screen.Window.Bench.Close);
        await screen.Open(lab.At("1000.fits"));
        var region = new PixelRect(100, 100, 256, 256);
        screen.Window.Display.Viewer.Region = region;
        Frame part = new Desktop.Work.Sample(region, 0, 0).Cut(screen.Window.Bench.Document!.Input).Load();
        screen.Menu("deblur");
        screen.Type("psf", "moffat:4,2.5");
        List<(double Shown, double Own)> previews = [];
        for (int i = 0; i < 9; i++)
        {
            screen.Find<CheckBox>("preview").IsChecked = false;
            var clock = System.Diagnostics.Stopwatch.StartNew();
            screen.Find<CheckBox>("preview").IsChecked = true;
            await screen.Window.Dialog!.Previewing;
            screen.Window.CaptureRenderedFrame()!.Dispose();
            previews.Add((clock.Elapsed.TotalSeconds,
                Timing.Seconds(() => lab.Apply("deblur", part, Environment.ProcessorCount, ("psf", "moffat:4,2.5")))));
        }

        Row("A 256×256 preview", previews.Select(run => run.Shown).Order().ElementAt(4), "the filter alone",
            previews.Select(run => run.Own).Order().ElementAt(4));
        double idle = Pan(screen);
        Task running = screen.Window.Dialog!.Run();
        Row("Panning during a run", Pan(screen), "while idle", idle);
        await running;
    }).GetAwaiter().GetResult();

    private static void Row(string name, double seconds, string other, double theirs) =>
        Table.Row(name, $"{1000 * seconds:F0}", other, $"{1000 * theirs:F0}", $"{seconds / theirs:F2}");

    private static double Pan(Screen screen) => Timing.Medians(31, () =>
    {
        screen.Window.Display.Viewer.Pan(new Point(1, 1));
        screen.Window.CaptureRenderedFrame()!.Dispose();
    })[0];
}
