using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using Faint.Bregman.Numerics;
using Faint.Bregman.Operators;
using Faint.Tests.Support;

namespace Faint.Bench;

/// <summary>Whole commands of the published program, on the sample's scene repeated. Run these while the machine does nothing else.</summary>
internal static class CommandSpeed
{
    private static readonly Kernel Psf = Kernel.Sample(12, (x, y) => Math.Pow(1 + (Math.Pow(2, 1 / 2.5) - 1) * (x * x + y * y) / 4, -2.5));

    /// <summary>FAINT_PYTHON names a Python with scikit-image and deepinv.</summary>
    public static void Peers(Lab lab, string[] options)
    {
        const int Side = 2048, Stars = 3000;
        Frame ordinary = Draw(new FrameInfo(Side, Side), 0.1).Load(), bright = BrightField(Side, Stars, 1);
        File.WriteAllBytes(lab.At("psf.raw"), MemoryMarshal.AsBytes(Psf.Values));
        File.WriteAllBytes(lab.At("frame.raw"), MemoryMarshal.AsBytes(ordinary.ReadPlane(0).AsSpan()));
        double lucy = Peer("scikit-image", lab.At("frame.raw"), lab.At("psf.raw")), other = Peer("deepinv", lab.At("frame.raw"), lab.At("psf.raw"));
        Table.Head("2048×2048", "Points", "Iterations", "Seconds", "Over scikit-image", "Over deepinv", "Peak memory, MB");
        Table.Row("scikit-image's `richardson_lucy`", "", "50", $"{lucy:F1}", "1", $"{lucy / other:F2}", "");
        Table.Row("Richardson-Lucy on deepinv's `BlurFFT`", "", "50", $"{other:F1}", $"{other / lucy:F2}", "1", "");
        Row("`deblur`, an ordinary frame", ordinary, WritePsf(lab));
        Row("A bright one with 3,000 stars", bright, StarField.Psf);
        Row("With 300 stars", BrightField(Side, Stars / 10, 1), StarField.Psf);
        Row("With 3,000 that grow longer towards the corners, under `--psf stars`", BrightField(Side, Stars, 1.4), "stars");
        Frame tenth = BrightField(648, Stars / 10, 1);
        Row("A tenth of the bright one, 648×648", tenth, StarField.Psf);
        Row("That with `--error`", tenth, StarField.Psf, "--error", lab.At("error.fits"));

        void Row(string name, Frame frame, string psf, params string[] more)
        {
            var (seconds, memory, report) = Time(lab, frame, ["deblur", "--psf", psf, .. more, .. options]);
            bool isWhole = frame.Info.Width == Side;
            Table.Row(
                name, $"{report["points"]}", $"{report["iterations"]}", $"{seconds:F1}", isWhole ? $"{seconds / lucy:F2}" : "",
                isWhole ? $"{seconds / other:F2}" : "", $"{memory:F0}");
        }
    }

    /// <summary>The seconds that peers.py prints.</summary>
    public static double Peer(params string[] args) => double.Parse(
        Timing.Run(Environment.GetEnvironmentVariable("FAINT_PYTHON") ?? "python3", [Path.Combine(Lab.Root, "bench/peers.py"), .. args])
            .Output.Trim().Split('\n')[^1],
        null);

    /// <summary>Further words go to deblur.</summary>
    public static void Size(Lab lab, string[] options)
    {
        Table.Head("Under `--memory 2GB`", "Tiles", "Iterations", "Seconds", "Microseconds a pixel", "Peak memory, MB");
        foreach (FrameInfo info in new[] { new FrameInfo(3028, 2020), new FrameInfo(9576, 6388) })
        {
            var (seconds, memory, report) = Time(lab, Draw(info, 0.1), ["deblur", "--psf", WritePsf(lab), .. options]);
            Table.Row($"{info.Width}×{info.Height}", $"{report["tiles"]}", $"{report["iterations"]}", $"{seconds:F0}",
                $"{1e6 * seconds / info.Width / info.Height:F2}", $"{memory:F0}");
        }
    }

    /// <summary>A full-frame camera's field of stars, with the PSF measured from them. Further words go to deblur.</summary>
    public static void Field(Lab lab, string[] options)
    {
        const int Width = 9576, Height = 6388, Stars = 50_000;
        Random random = Draws.Stream(1);
        IEnumerable<Star> stars = Enumerable.Range(0, Stars).Select(_ =>
            new Star(random.Uniform(0, Width), random.Uniform(0, Height), Math.Min(1000 * Math.Pow(random.NextDouble(), -1.3), 3e6))
                .Astigmatic(Width, Height, 1.4));
        string[] outputs = ["--catalogue", lab.At("stars.csv"), "--starless", lab.At("starless.fits")];
        var (seconds, memory, report) = Time(
            lab, StarField.Observe(Width, Height, stars, (x, _) => 200 + 0.005 * x),
            ["deblur", "--psf", "stars", .. StarField.Photons, .. outputs, .. options]);
        Table.Head("Under `--memory 2GB`", "Points found", "Order of the PSF", "Tiles", "Iterations", "Seconds", "Peak memory, MB");
        Table.Row(
            $"{Width}×{Height}, {Stars:N0} stars", $"{report["points"]}", $"{report["psf-order"]}", $"{report["tiles"]}", $"{report["iterations"]}",
            $"{seconds:F0}", $"{memory:F0}");
    }

    public static void Series(Lab lab, string[] options)
    {
        Table.Head("`deblur` of 128×128", "Seconds", "Peak memory, MB", "Cost of a frame over the filter's own");
        string[] deblur = ["deblur", "--psf", WritePsf(lab), "--points", "off", "--neighbours", "0", "--overwrite", "-q", .. options];
        (string, string)[] own = [("psf", lab.At("psf.fits")), ("points", "off")];
        foreach (int count in new[] { 100, 1000 })
        {
            Frame series = Draw(new FrameInfo(128, 128) { Frames = count }, 0.1);
            var whole = Timing.Run(lab.Published, [.. deblur, lab.Write("series.fits", series), "-o", lab.At("out.fits")]);
            Table.Row($"A series of {count} planes", $"{whole.Seconds:F1}", $"{whole.Megabytes:F0}", "");
            for (int i = 0; i < count; i++)
                lab.Write($"night/{i}.fits", Frame.Of(new FrameInfo(128, 128), series.ReadPlane(i)));
            var batch = Timing.Run(lab.Published, [.. deblur, lab.At("night"), "-o", lab.At("results")]);
            var cores = new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount };
            double alone = Timing.Seconds(() => Parallel.For(0, count, cores, i =>
                lab.Apply("deblur", Frame.Of(new FrameInfo(128, 128), series.ReadPlane(i)), threads: 1, own)));
            Table.Row($"A batch of {count} files", $"{batch.Seconds:F1}", $"{batch.Megabytes:F0}", $"{batch.Seconds / alone:F2}");
        }
    }

    public static void Start(Lab lab, string[] _)
    {
        Directory.CreateDirectory(lab.At("empty"));
        File.WriteAllText(lab.At("empty/Program.cs"), "return;");
        File.WriteAllText(lab.At("empty/empty.csproj"), """
            <Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework></PropertyGroup></Project>
            """);
        Timing.Run("dotnet", "publish", lab.At("empty"), "-o", lab.At("empty/out"));
        double[] times = Timing.Medians(31, () => Timing.Run(lab.At("empty/out/empty")), () => Timing.Run(lab.Published, "list"));
        string large = lab.Write("large.fits", Draw(new FrameInfo(6000, 4000), 0.1));
        double slowest = new[] { 400, 1200, 2500, 6000 }.Max(delay =>
        {
            using Process faint =
                Timing.Start("env", "--default-signal=INT", lab.Published, "deblur", large, "-o", lab.At("out.fits"), "--psf", "gaussian:4");
            Thread.Sleep(delay);
            return Timing.Seconds(() =>
            {
                Timing.Run("sh", "-c", $"kill -INT {faint.Id}");
                faint.WaitForExit();
            });
        });
        Table.Head("An empty program, ms", "`faint list`, ms", "Ratio", "Slowest of four Ctrl-Cs on 24 megapixels, s");
        Table.Row($"{1000 * times[0]:F0}", $"{1000 * times[1]:F0}", $"{times[1] / times[0]:F2}", $"{slowest:F2}");
    }

    public static Frame Draw(FrameInfo info, double light)
    {
        float[] tile = new float[Sample.Side * Sample.Side];
        new Blur(Psf, new Shape(Sample.Side, Sample.Side), Boundary.Periodic, Workers.One).Apply(Sample.Scene(), tile);
        return Frame.Lazy(info, plane =>
        {
            Random random = Draws.Stream(1, plane);
            return [.. Enumerable.Range(0, info.Width * info.Height).Select(i =>
                (float)random.Photons(light * tile[(i / info.Width + 60) % Sample.Side * Sample.Side + (i % info.Width + 60) % Sample.Side]))];
        });
    }

    // Stars of 1,000 to 3 million photons, on a sky of 200 and a nebula of up to 1,500 more.
    private static Frame BrightField(int side, int count, double stretch)
    {
        Random random = Draws.Stream(1);
        IEnumerable<Star> stars = Enumerable.Range(0, count).Select(_ =>
            new Star(random.Uniform(0, side), random.Uniform(0, side), Math.Min(1000 * Math.Pow(random.NextDouble(), -1.3), 3e6)))
            .Select(star => stretch > 1 ? star.Astigmatic(side, side, stretch) : star);
        return StarField.Observe(side, side, stars, (x, y) => 200 + 1500 * Math.Pow(Math.Sin(x / 90.0 + Math.Sin(y / 50.0)) * Math.Sin(y / 130.0), 4))
            .Load();
    }

    private static string WritePsf(Lab lab) => lab.Write("psf.fits", Frame.Of(new FrameInfo(Psf.Width, Psf.Height), Psf.Values.ToArray()));

    public static (double Seconds, double Megabytes, JsonNode Report) Time(Lab lab, Frame frame, string[] command)
    {
        var run = Timing.Run(lab.Published,
            [.. command, lab.Write("in.fits", frame), "-o", lab.At("out.fits"), "--report", lab.At("report.json"), "--overwrite", "-q"]);
        return (run.Seconds, run.Megabytes, JsonNode.Parse(File.ReadAllText(lab.At("report.json")))!);
    }
}
