using Faint.Bregman.Numerics;
using Faint.Bregman.Operators;
using Faint.Bregman.Solvers;
using Faint.Imaging.Psfs;

namespace Faint.Tests.Support;

/// <summary>A point of light in a volume, in photons, pixels and slices.</summary>
internal sealed record Emitter(double X, double Y, double Z, double Flux)
{
    public double Distance(double x, double y, double z) => Math.Sqrt((x - X) * (x - X) + (y - Y) * (y - Y) + (z - Z) * (z - Z));
}

/// <summary>Drawn volumes and movies, in photons, and the microscopes that see them.</summary>
internal static class Specimen
{
    public const string WideField = "--psf optics --aperture 1.4 --wavelength 520 --pixel-size 0.11 --slice-spacing 0.25";

    /// <summary>The Gaussian PSF of <see cref="Emitters"/>.</summary>
    public const string Confocal = "--psf gaussian:3.5,5";

    private const double Across = 3.5 / 2.3548, Deep = 5 / 2.3548;

    public static Kernel ConfocalPsf { get; } = Kernel.Sample(7, 9, (x, y, z) => Gaussian(x, y, z));

    /// <summary>The PSF of <see cref="WideField"/> for a stack of this shape.</summary>
    public static Kernel WideFieldPsf(Shape shape, double apodisation = 0) =>
        new Instrument(Microscope.Widefield, new Objective(1.4, 1.518, 1.33, 0, IsVectorial: true) { Apodisation = apodisation }, 0.11, 0.25)
            .Psfs([new Dye(0.52, 0.49)], new FrameInfo(shape.Width, shape.Height) { Slices = shape.Channels }, Workers.One)[0];

    public static float[] Draw(Shape shape, Func<int, int, int, double> value) => [.. Enumerable.Range(0, shape.Length)
        .Select(i => (float)value(i % shape.Width, i / shape.Width % shape.Height, i / (shape.Width * shape.Height)))];

    public static Frame Stack(Shape shape, float[] values) =>
        Frame.Of(new FrameInfo(shape.Width, shape.Height) { Slices = shape.Channels }, [.. values.Chunk(shape.Width * shape.Height)]);

    public static Frame Movie(Shape shape, float[] values) =>
        Frame.Of(new FrameInfo(shape.Width, shape.Height) { Frames = shape.Channels }, [.. values.Chunk(shape.Width * shape.Height)]);

    public static float[] Counts(float[] light, int seed = 1)
    {
        Random random = Draws.Stream(seed);
        return Array.ConvertAll(light, mean => (float)random.Photons(Math.Max(mean, 0)));
    }

    /// <summary>With the scene's edges repeated beyond it.</summary>
    public static float[] Blurred(Shape shape, float[] scene, Kernel psf, Boundary boundary = Boundary.Open)
    {
        var blur = new Blur(psf, shape, boundary, Workers.One);
        var light = new float[shape.Length];
        blur.Apply(blur.Extend(scene), light);
        return light;
    }

    public static float[] Emitters(Shape shape, IReadOnlyList<Emitter> beads, double sky) =>
        Draw(shape, (x, y, z) => sky + beads.Sum(bead => bead.Flux * Gaussian(x - bead.X, y - bead.Y, z - bead.Z)));

    /// <summary>On a grid across, each at its own depth and between the voxels.</summary>
    public static Emitter[] Scattered(Shape shape, int pitch, Func<int, double> flux, int seed = 1)
    {
        Random random = Draws.Stream(seed);
        int across = shape.Width / pitch;
        return [.. Enumerable.Range(0, across * (shape.Height / pitch)).Select(i => new Emitter(
            (i % across + 0.5) * pitch + random.Uniform(-1, 1), (i / across + 0.5) * pitch + random.Uniform(-1, 1),
            shape.Channels * random.Uniform(0.4, 0.6), flux(i)))];
    }

    /// <summary>The rows of a catalogue.</summary>
    public static (Emitter Emitter, double Error)[] Catalogue(string path) => [.. File.ReadLines(path).Skip(1)
        .Select(line => Array.ConvertAll(line.Split(',')[..7], cell => double.Parse(cell, System.Globalization.CultureInfo.InvariantCulture)))
        .Select(row => (new Emitter(row[0], row[1], row[2], row[5]), row[6]))];

    /// <summary>With a peak of 1.</summary>
    public static float[] Filaments(Shape shape, int count, int seed)
    {
        Random random = Draws.Stream(seed);
        var scene = new float[shape.Length];
        for (int filament = 0; filament < count; filament++)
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

        return Scaled(scene, 1 / scene.Max());
    }

    /// <summary>Shells and bodies in turn, with a peak of about 1, for slices that are 2.3 pixels apart.</summary>
    public static float[] Cells(Shape shape, int count, int seed)
    {
        Random random = Draws.Stream(seed);
        (Emitter Centre, double Radius)[] cells = [.. Enumerable.Range(0, count).Select(_ => (
            new Emitter(random.Uniform(14, shape.Width - 14), random.Uniform(14, shape.Height - 14),
                2.3 * shape.Channels * random.Uniform(0.3, 0.7), random.Uniform(0.4, 1)),
            random.Uniform(5, 11)))];
        return Draw(shape, (x, y, z) => cells.Select((cell, i) => cell.Centre.Flux * (cell.Centre.Distance(x, y, 2.3 * z) - cell.Radius is var off
            && i % 2 == 0 ? Math.Exp(-off * off / 2) : 0.4 / (1 + Math.Exp(2 * off)))).Sum());
    }

    /// <summary>Soft discs and ridges that drift by so many pixels in a frame.</summary>
    public static float[] Drifting(Shape shape, double peak, double speed) => Draw(shape, (column, row, frame) =>
    {
        double x = column + speed * frame * (0.8 + 0.2 * Math.Sin(row / 30.0)), y = row + speed * frame * 0.6;
        return peak * (0.42 + 0.35 * Math.Tanh(3 * Math.Sin(x / 6.0) * Math.Cos(y / 5.0)) + 0.25 * Math.Pow(Math.Sin((x + 2 * y) / 9.0), 10));
    });

    public static float[] Scaled(float[] values, double factor, double sky = 0) => Array.ConvertAll(values, value => (float)(factor * value + sky));

    /// <summary>By how many decibels the first is nearer the truth than the second.</summary>
    public static double Gain(float[] better, float[] worse, float[] truth) =>
        10 * Math.Log10(SquaredError(worse, truth) / SquaredError(better, truth));

    /// <summary>The iterate that is nearest the truth, which no user could choose.</summary>
    public static float[] BestRichardsonLucy(Shape shape, float[] counts, Kernel psf, float[] truth, int iterations)
    {
        var blur = new Blur(psf, shape, Boundary.Open, Workers.One);
        float[] best = counts;
        new RichardsonLucy { Iterations = iterations }.Solve(
            PoissonProblem.Deblurring(blur, new PoissonTerm(counts, new float[counts.Length])), Workers.One, (_, _, scene) =>
                best = blur.Crop(scene()) is var latest && SquaredError(latest, truth) < SquaredError(best, truth) ? latest : best);
        return best;
    }

    private static double SquaredError(float[] values, float[] truth) => values.Zip(truth, (a, b) => (double)(a - b) * (a - b)).Sum();

    private static double Gaussian(double x, double y, double z) =>
        Math.Exp(-(x * x + y * y) / (2 * Across * Across) - z * z / (2 * Deep * Deep)) / (Math.Pow(Math.Tau, 1.5) * Across * Across * Deep);
}
