using Faint.Bregman.Numerics;
using Faint.Bregman.Operators;
using Faint.Bregman.Solvers;

namespace Faint.Bench;

/// <summary>What a scientist would measure on a result, on scenes whose truth is known.</summary>
internal static class Honesty
{
    private const string StarPsf = "gaussian:4.70964";

    public static void Stars(Lab lab, string[] options)
    {
        Table.Head("Star on a sky of 100", "Flux error", "Centroid error, pixels", "Lowest within 15 pixels", "Peak, out over in");
        foreach (double flux in new[] { 3e4, 3e5, 3e6 })
        {
            Frame input = Counted(128, (x, y) => 100 + flux * Math.Exp(-(Math.Pow(x - 64.3, 2) + Math.Pow(y - 64, 2)) / 8) / (8 * Math.PI));
            float[] result = lab.Filter("deblur", input, ["--psf", StarPsf, .. options]).Result.ReadPlane(0);
            var near = result.Select((value, i) => (Light: value - 100.0, X: i % 128 - 64.3, Y: i / 128 - 64.0))
                .Where(p => double.Hypot(p.X, p.Y) <= 15).ToList();
            double sum = near.Sum(p => p.Light), shift = double.Hypot(near.Sum(p => p.Light * p.X), near.Sum(p => p.Light * p.Y)) / sum;
            Table.Row($"{flux:0e0}", $"{sum / flux - 1:+0.00%;-0.00%}", $"{shift:F3}", $"{100 + near.Min(p => p.Light):F1}",
                $"{(result.Max() - 100) / (input.ReadPlane(0).Max() - 100):F1}");
        }

        float[] sky = lab.Filter("deblur", Counted(1024, (_, _) => 100), ["--psf", StarPsf, .. options]).Result.ReadPlane(0);
        Console.WriteLine(
            $"\nA blank sky of 100, 1024 pixels square, has a mean of {sky.Average():F2} and lies from {sky.Min():F1} to {sky.Max():F1}.");
    }

    /// <summary>A sloping sky with two bright stars, whole and in tiles, in units of the input's noise.</summary>
    public static void Tiles(Lab lab, string[] options)
    {
        (int X, int Y)[] stars = [(256, 256), (511, 100)];
        double[] mean = [.. Enumerable.Range(0, 700 * 500)
            .Select(i => 100 + 0.2 * (i % 700) + 2e5 * Math.Exp(-Math.Pow(ToStar(i), 2) / 8) / (8 * Math.PI))];
        Random random = Draws.Stream(1);
        var input = Frame.Of(new FrameInfo(700, 500), Array.ConvertAll(mean, light => (float)random.Photons(light)));
        Table.Head("Filter", "Tiles", "Largest difference past 25 pixels from a star", "Past 15", "Anywhere", "The same, over the star's peak");
        foreach (string[] filter in new string[][] { ["deblur", "--psf", StarPsf, .. options, "--memory", "155MB"],
            ["denoise", "--memory", "146MB"] })
        {
            float[] whole = lab.Filter(filter[0], input, filter[1..^2]).Result.ReadPlane(0);
            var (tiled, report) = lab.Filter(filter[0], input, filter[1..]);
            var gaps = tiled.ReadPlane(0).Select((value, i) => (Gap: Math.Abs(value - whole[i]), At: i)).ToList();
            Table.Row([
                $"`{filter[0]}`", $"{report["tiles"]}",
                .. new[] { 25, 15, -1 }.Select(radius =>
                    $"{gaps.Where(pixel => ToStar(pixel.At) > radius).Max(pixel => pixel.Gap / Math.Sqrt(mean[pixel.At])):F3}"),
                $"{gaps.Max(pixel => pixel.Gap) / whole.Max():0.00%}"]);
        }

        double ToStar(int i) => stars.Min(star => double.Hypot(i % 700 - star.X, i / 700 - star.Y));
    }

    /// <summary>Filaments at a peak of 100 photons. The first further word is the seed.</summary>
    public static void Volume(Lab lab, string[] options)
    {
        var shape = new Shape(64, 64, 24);
        Random random = Draws.Stream(int.Parse(options.FirstOrDefault("1"), null));
        float[] truth = Filaments(shape, random), light = new float[shape.Length];
        var blur = new Blur(
            Kernel.Sample(7, 11, (x, y, z) => Math.Pow(2, -4 * ((x * x + y * y) / (3.5 * 3.5) + z * z / 36.0))), shape, Boundary.Open, Workers.One);
        blur.Apply(blur.Extend(truth), light);
        float[] counts = Array.ConvertAll(light, mean => (float)random.Photons(mean));
        double lucy = 0;
        new RichardsonLucy { Iterations = 200 }.Solve(
            PoissonProblem.Deblurring(blur, new PoissonTerm(counts, new float[counts.Length])), Workers.One, (_, _, scene) =>
                lucy = Math.Max(lucy, Psnr(blur.Crop(scene()))));
        var stack = Frame.Of(new FrameInfo(shape.Width, shape.Height) { Slices = shape.Channels }, [.. counts.Chunk(shape.Width * shape.Height)]);
        Frame result = lab.Filter("deblur", stack, ["--psf", "gaussian:3.5,6", .. options.Skip(1)]).Result;
        Table.Head("Filaments, PSNR in dB", "The stack", "Richardson-Lucy at its best", "`deblur`");
        Table.Row("100 photons", $"{Psnr(counts):F2}", $"{lucy:F2}",
            $"{Psnr([.. Enumerable.Range(0, shape.Channels).SelectMany(result.ReadPlane)]):F2}");

        double Psnr(float[] scene) => 10 * Math.Log10(1e4 / scene.Zip(truth, (a, b) => Math.Pow(Math.Clamp(a, 0, 100) - b, 2)).Average());
    }

    private static Frame Counted(int side, Func<int, int, double> mean)
    {
        Random random = Draws.Stream(side);
        return Frame.Of(
            new FrameInfo(side, side), [.. Enumerable.Range(0, side * side).Select(i => (float)random.Photons(mean(i % side, i / side)))]);
    }

    private static float[] Filaments(Shape shape, Random random)
    {
        var scene = new float[shape.Length];
        for (int filament = 0; filament < 14; filament++)
        {
            double x = random.Uniform(0, shape.Width), y = random.Uniform(0, shape.Height), z = random.Uniform(4, shape.Channels - 4);
            double heading = random.Uniform(0, Math.Tau), climb = 0.15 * random.Gaussian(), brightness = random.Uniform(0.4, 1);
            for (int step = 0; step < 120; step++, heading += 0.05 * random.Gaussian())
            {
                (x, y, z) = (x + Math.Cos(heading) / 2, y + Math.Sin(heading) / 2, z + climb / 2);
                for (int k = 0; k < 512; k++)
                {
                    int i = (int)x + k % 8 - 3, j = (int)y + k / 8 % 8 - 3, slice = (int)z + k / 64 - 3;
                    if ((uint)i < shape.Width && (uint)j < shape.Height && (uint)slice < shape.Channels)
                        scene[(slice * shape.Height + j) * shape.Width + i] += (float)(
                            brightness * Math.Exp(-(Math.Pow(i - x, 2) + Math.Pow(j - y, 2) + Math.Pow(slice - z, 2)) / 2));
                }
            }
        }

        float peak = scene.Max();
        return Array.ConvertAll(scene, value => 100 * value / peak);
    }
}
