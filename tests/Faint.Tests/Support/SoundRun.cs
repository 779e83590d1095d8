using System.Globalization;
using Faint.Bregman.Numerics;
using Faint.Bregman.Operators;

namespace Faint.Tests.Support;

/// <summary>A random simulation that obeys the model, with a command that is right for it. No check should object to one.</summary>
internal sealed record SoundRun(string Filter, Frame Frame, string[] Options, string Description)
{
    private static readonly string[] Kinds = ["stars", "stars on a nebula", "cells", "filaments", "an empty sky"];

    public static SoundRun Draw(int seed)
    {
        Random random = Draws.Stream(seed, 12);
        var shape = new Shape(random.Next(64, 200), random.Next(64, 200));
        string kind = Kinds[seed / 2 % Kinds.Length], filter = seed % 2 == 0 ? "denoise" : "deblur";
        double fwhm = Math.Round(random.Uniform(2, 6), 1), sky = random.LogUniform(0.05, 2000), peak = (sky + 5) * random.LogUniform(0.3, 30);
        bool counts = random.Chance(0.3);
        double gain = counts ? 1 : Math.Round(random.LogUniform(0.2, 4), 2), read = counts ? 0 : Math.Round(random.Uniform(1, 8), 1);
        double offset = counts ? 0 : random.Next(0, 1000);
        bool rounds = gain < read && random.Chance(0.5);
        float[] values = Array.ConvertAll(Light(kind, shape, fwhm, peak, random), mean =>
            (random.Photons(sky + mean) + read * random.Gaussian()) / gain + offset is var value && rounds ? (float)Math.Round(value) : (float)value);

        // The camera is given, or stands in the header, or is left to be estimated.
        int known = random.Next(3);
        var info = new FrameInfo(shape.Width, shape.Height) { Metadata = known == 1 ? [new("EGAIN", Text(gain)), new("RDNOISE", Text(read))] : [] };
        string[] camera = known == 0 ? ["--gain", Text(gain), "--offset", Text(offset), "--read-noise", Text(read)] : [];
        string[] psf = filter == "deblur" ? ["--psf", $"moffat:{Text(fwhm)},3"] : [];
        return new SoundRun(
            filter, Frame.Of(info, values), [.. camera, .. psf], $"{filter} of {kind}, sky {sky:G2}, peak {peak:G2}, read noise {read}");
    }

    private static string Text(double value) => value.ToString(CultureInfo.InvariantCulture);

    private static float[] Light(string kind, Shape shape, double fwhm, double peak, Random random)
    {
        double period = random.Uniform(5, 15), turn = random.Uniform(0, Math.PI), core = (Math.Cbrt(2) - 1) * 4 / (fwhm * fwhm);
        float[] scene = [.. Enumerable.Range(0, shape.Length).Select(i => (float)(peak * Extended(i % shape.Width, i / shape.Width)))];
        var light = new float[shape.Length];
        var blur = new Blur(Kernel.Sample(24, (x, y) => Math.Pow(1 + core * (x * x + y * y), -3)), shape, Boundary.Open, Workers.One);
        blur.Apply(blur.Extend(scene), light);
        Star[] stars = [.. Enumerable.Range(0, kind.StartsWith("stars", StringComparison.Ordinal) ? random.Next(3, 40) : 0).Select(_ =>
            new Star(random.Uniform(0, shape.Width), random.Uniform(0, shape.Height), peak * fwhm * fwhm * random.LogUniform(0.1, 3), fwhm))];
        return [.. light.Zip(StarField.Draw(shape.Width, shape.Height, stars, (_, _) => 0), (smooth, points) => Math.Max(smooth, 0) + points)];

        double Extended(int x, int y) => kind switch
        {
            "stars on a nebula" => 0.3 * Math.Exp(-double.Hypot(x - shape.Width / 2.0, 1.5 * (y - shape.Height / 2.0)) / (2 * period)),
            "cells" => 0.5 + 0.5 * Math.Tanh(6 * Math.Sin(x / period + turn) * Math.Cos(y / (0.8 * period)) - 2),
            "filaments" => Math.Pow(Math.Sin((x * Math.Cos(turn) + y * Math.Sin(turn)) / period + Math.Sin(y / 17.0)), 60),
            _ => 0,
        };
    }
}
