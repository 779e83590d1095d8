using Faint.Bregman.Numerics;
using Faint.Bregman.Operators;
using Faint.Bregman.Solvers;

namespace Faint.Bench;

/// <summary>deblur against Richardson-Lucy on a drawn volume.</summary>
internal static class VolumeTable
{
    /// <summary>Filaments at a peak of 100 photons. The first further word is the seed.</summary>
    public static void Print(Lab lab, string[] options)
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
