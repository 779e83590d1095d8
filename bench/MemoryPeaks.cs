using System.Text.RegularExpressions;

namespace Faint.Bench;

/// <summary>Each command of the published program is refused, and then run under the limit that its refusal names.</summary>
internal static partial class MemoryPeaks
{
    private const string Restore = "--psf gaussian:4 --gain 1 --iterations 5";

    // A word with a dot is a file in the lab.
    private static readonly string[] Commands =
    [
        "convert rgb.fits -o out.tif --depth 16", "convert rgb.fits.gz -o out.fits", "convert rgb.png -o out.png", "convert rgb.jpg -o out.jpg",
        "convert series.tif -o out.fits", "crop rgb.fits -o out.fits --width 512", "bin rgb.fits -o out.fits",
        "stretch rgb.fits -o out.png --preview preview.png", "simulate grey.fits -o out.fits --psf gaussian:3", "psf grey.fits -o out.fits",
        "compare rgb.png rgb.fits", "info rgb.png", "denoise small.fits -o out.fits --residual residual.fits --preview preview.png",
        $"deblur small.fits -o out.fits {Restore}", $"pnp-bpg small.fits -o out.fits {Restore}",
    ];

    /// <summary>Further words choose the commands that start with them.</summary>
    public static void Print(Lab lab, string[] names)
    {
        lab.Write("grey.fits", CommandSpeed.Draw(new FrameInfo(4096, 4096), 0.1));
        lab.Write("small.fits", CommandSpeed.Draw(new FrameInfo(1536, 1536), 0.1));
        lab.Write("series.tif", CommandSpeed.Draw(new FrameInfo(512, 512) { Frames = 200 }, 0.1));
        Frame grey = lab.Read("grey.fits"), colour = Frame.Lazy(grey.Info with { Channels = 3, IsColour = true }, _ => grey.ReadPlane(0));
        foreach (string name in new[] { "rgb.fits", "rgb.fits.gz", "rgb.png", "rgb.jpg" })
            lab.Write(name, colour);

        Table.Head("Command", "Least `--memory`, MB", "Peak under it, MB");
        foreach (string command in Commands.Where(command => names.Length == 0 || names.Contains(command.Split(' ')[0])))
        {
            string[] words = [.. command.Split(' ').Select(word => word.Contains('.') ? lab.At(word) : word)];
            words = words.Contains("-o") ? [.. words, "--overwrite"] : words;
            string least = Least(lab, words);
            double peak = Timing.Run(lab.Published, [.. words, "--memory", least + "MB"]).Megabytes;
            Table.Row($"`{command.Replace(" " + Restore, "", StringComparison.Ordinal)}`", least, $"{peak:F0}");
        }
    }

    /// <summary>A night's darks, and a full-frame camera's calibration.</summary>
    public static void Masters(Lab lab, string[] _)
    {
        Table.Head("Under `--memory 2GB`", "Peak memory, MB");
        for (int i = 0; i < 50; i++)
            Write($"darks/{i}.fits", 6248, 4176, 500, i);
        Row("`combine` of 50 frames of 6248×4176", "combine", lab.At("darks"));
        Directory.Delete(lab.At("darks"), recursive: true);
        for (int i = 0; i < 5; i++)
        {
            Write($"darks/{i}.fits", 9576, 6388, 500, i);
            Write($"flats/{i}.fits", 9576, 6388, 20_000, 5 + i);
        }

        Row("`calibrate` of 9576×6388, with five darks and five flats", "calibrate", Write("light.fits", 9576, 6388, 900, 10),
            "--dark", lab.At("darks"), "--flat", lab.At("flats"), "--flat-dark", "500");

        string Write(string name, int width, int height, int level, int seed) => lab.Write(name, Frame.Lazy(new FrameInfo(width, height), _ =>
        {
            var (random, plane) = (new Random(seed), new float[width * height]);
            foreach (ref float pixel in plane.AsSpan())
                pixel = level + random.Next(20) - random.Next(20);
            return plane;
        }));

        void Row(string name, params string[] command)
        {
            var run = Timing.Run(lab.Published, [.. command, "-o", lab.At("out.fits"), "--memory", "2GB", "--overwrite", "-q"]);
            Table.Row(name, $"{run.Megabytes:F0}");
        }
    }

    private static string Least(Lab lab, string[] words)
    {
        using var refused = Timing.Start(lab.Published, [.. words, "--memory", "1MB"]);
        string message = refused.StandardError.ReadToEnd();
        return Figure().Match(message) is { Success: true } match ? match.Groups[1].Value
            : throw new BadInputException($"{words[0]} named no figure: {message}");
    }

    [GeneratedRegex(@"pass --memory (\d+)MB")]
    private static partial Regex Figure();
}
