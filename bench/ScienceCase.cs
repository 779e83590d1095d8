using Faint.Bregman.Numerics;
using Faint.Bregman.Operators;
using Faint.Bregman.Solvers;

namespace Faint.Bench;

/// <summary>One clean tile, blurred with its field's PSF and drawn at one peak.</summary>
internal sealed record ScienceCase(string Field, int Peak, Kernel Psf, Boundary Boundary, Frame Counts, float[] Truth)
{
    private const int Radius = 12, MostIterations = 500;

    public static IReadOnlyList<int> Peaks { get; } = [20, 200, 2000];

    /// <summary>The tiles as periodic frames or, for open borders, their middles with the light of what was cut away.</summary>
    public static IEnumerable<ScienceCase> All(Lab lab, Boundary boundary)
    {
        (string, Kernel)[] fields =
        [
            ("microscopy", Kernel.Sample(Radius, (x, y) => Math.Exp(-(x * x + y * y) / (2 * 1.6 * 1.6)))),
            ("astronomy", Kernel.Sample(Radius, (x, y) => Math.Pow(1 + (Math.Pow(2, 1 / 2.5) - 1) * (x * x + y * y) / 4, -2.5))),
        ];
        return from field in fields
               from peak in Peaks
               from file in Directory.GetFiles(Lab.Data($"eval/{field.Item1}")).Order(StringComparer.Ordinal).Index()
               select Draw(lab.Read(file.Item), field.Item1, field.Item2, peak, boundary, Draws.Stream(peak, file.Index));
    }

    public double Psnr(float[] photons) =>
        -10 * Math.Log10(photons.Zip(Truth, (value, truth) => Math.Pow(Math.Clamp(value / Peak, 0, 1) - truth, 2)).Average());

    /// <summary>Richardson-Lucy from Aᵀn, under the true borders, at the iteration that only the truth could pick.</summary>
    public double BestRichardsonLucy()
    {
        float[] counts = Counts.ReadPlane(0);
        var blur = new Blur(Psf, new Shape(Counts.Info.Width, Counts.Info.Height), Boundary, Workers.One);
        var problem = PoissonProblem.Deblurring(blur, new PoissonTerm(counts, new float[counts.Length]));
        double best = Psnr(blur.Crop(problem.Start));
        using var past = new CancellationTokenSource();
        try
        {
            new RichardsonLucy { Iterations = MostIterations }.Solve(problem, new Workers(1, past.Token), (_, _, scene) =>
            {
                double psnr = Psnr(blur.Crop(scene()));
                if (psnr < (best = Math.Max(best, psnr)) - 1)
                    past.Cancel();
            });
        }
        catch (OperationCanceledException)
        {
            // A decibel past its best, it only goes on amplifying noise.
        }

        return best;
    }

    private static ScienceCase Draw(Frame tile, string field, Kernel psf, int peak, Boundary boundary, Random random)
    {
        float[] pixels = tile.ReadPlane(0), light = new float[pixels.Length];
        float top = pixels.Max();
        float[] truth = Array.ConvertAll(pixels, value => value / top);
        var (width, height, cut) = (tile.Info.Width, tile.Info.Height, boundary == Boundary.Open ? Radius : 0);
        new Blur(psf, new Shape(width, height), Boundary.Periodic, Workers.One).Apply(truth, light);
        float[] counts = Array.ConvertAll(Middle(light), mean => (float)random.Photons(peak * mean));
        return new ScienceCase(field, peak, psf, boundary, Frame.Of(new FrameInfo(width - 2 * cut, height - 2 * cut), counts), Middle(truth));

        float[] Middle(float[] image) => [.. image.Chunk(width).Take(cut..^cut).SelectMany(row => row[cut..^cut])];
    }
}
