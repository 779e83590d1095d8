using Faint.Bregman.Numerics;
using Faint.Tests.Support;

namespace Faint.Bench;

/// <summary>What a scientist would measure of stars on a result, in fields whose truth is known.</summary>
internal static class StarTables
{
    private const int Side = 510, Cell = 17, Fields = 4;
    private const double Sky = 200, Aperture = 6;
    private static readonly double[] Ratios = [3, 4, 5, 7, 10, 30, 100, 1000];

    public static void Print(Lab lab, string[] options)
    {
        Photometry(lab, options);
        Console.WriteLine();
        BlankSkies(lab, options);
    }

    /// <summary>Stars on a galaxy and a sloping sky, whole and in tiles.</summary>
    public static void Tiles(Lab lab, string[] options)
    {
        const int Width = 800, Height = 600;
        Table.Head("PSF", "Tiles", "Iterations", "Stars", "Within 0.2% or a tenth of the error", "Worst flux, over that limit",
            "Largest difference past 6 pixels from a star");
        foreach (var (name, stretch, memory) in new[] { ("The same everywhere", 1, "165MB"), ("1.5 times as long in the corners", 1.5, "175MB") })
        {
            Star[] stars = [.. StarField.OnGrid(Width, Height, 28, 1, random => random.LogUniform(1e3, 1e6))
                .Select(star => star.Astigmatic(Width, Height, stretch))];
            Frame input = StarField.Observe(Width, Height, stars, Level);
            var (whole, one, _) = Deblur(lab, input, ["--psf", "stars", .. options]);
            var (tiled, several, report) = Deblur(lab, input, ["--psf", "stars", "--memory", memory, .. options]);
            double[] gaps = [.. one.Zip(several, (a, b) => Math.Abs(a.Flux - b.Flux) / Math.Max(0.002 * a.Flux, 0.1 * a.Error))];
            float[] near = StarField.Draw(Width, Height, [], (x, y) => stars.Any(star => star.DistanceTo(x, y) <= Aperture) ? 1 : 0);
            double away = Enumerable.Range(0, near.Length).Where(i => near[i] == 0)
                .Max(i => Math.Abs(whole[i] - tiled[i]) / Math.Sqrt(Level(i % Width, i / Width)));
            Table.Row(name, $"{report["tiles"]}", $"{report["iterations"]}", $"{one.Length}", $"{gaps.Count(gap => gap <= 1)}",
                $"{gaps.Max():F2}", $"{away:F2} σ");
        }

        static double Level(int x, int y) => Sky + 0.05 * x + 1500 * Math.Exp(-double.Hypot(x - 390, 1.5 * (y - 310)) / 40);
    }

    // Each field has all the ratios, so that its PSF can be measured from it.
    private static void Photometry(Lab lab, string[] options)
    {
        double unit = StarField.NoiseOn(Sky);
        int strays = 0;
        var stars = Enumerable.Range(1, Fields).SelectMany(seed =>
        {
            Star[] field = StarField.OnGrid(Side, Side, Cell, seed, random => unit * Ratios[random.Next(Ratios.Length)]);
            var (result, catalogue, _) = Deblur(lab, StarField.Observe(Side, Side, field, (_, _) => Sky, seed), ["--psf", "stars", .. options]);
            strays += catalogue.Count(entry => field.All(star => star.DistanceTo(entry.X, entry.Y) > 3));
            return field.Select(star => (Star: star, Entry: star.Match(catalogue, 3), Pixels: star.Around(result, Side, Aperture).ToArray()));
        }).ToList();
        Table.Head("Signal-to-noise ratio", "Stars", "In the catalogue", "Its flux, over the true one", "Its scatter, over the stated error",
            "Error of place, pixels", "Flux in the result, over the true one", "Lowest pixel within 6, σ");
        foreach (var group in stars.GroupBy(own => own.Star.Flux).OrderBy(group => group.Key))
        {
            var found = group.Where(own => own.Entry is not null).Select(own => (own.Star, Entry: own.Entry!)).ToList();
            Table.Row(
                $"{group.Key / unit:F0}", $"{group.Count()}", $"{(double)found.Count / group.Count():0%}",
                $"{found.Average(own => own.Entry.Flux) / group.Key:F3}",
                $"{Rms(found.Select(own => (own.Entry.Flux - group.Key) / own.Entry.Error)):F2}",
                $"{Rms(found.Select(own => own.Star.DistanceTo(own.Entry.X, own.Entry.Y))):F3}",
                $"{group.Average(own => own.Pixels.Sum(pixel => pixel.Value - Sky)) / group.Key:F3}",
                $"{(group.Min(own => own.Pixels.Min(pixel => pixel.Value)) - Sky) / Math.Sqrt(Sky):F2}");
        }

        Console.WriteLine($"\nThe catalogues have {strays} entries that are no star.");
    }

    private static void BlankSkies(Lab lab, string[] options)
    {
        const int Frames = 50;
        Table.Head("Blank sky, photons a pixel", "Frames of 256×256", "With a false point");
        foreach (double sky in new[] { 0.1, 3, 200 })
        {
            int fooled = Enumerable.Range(0, Frames).Count(seed =>
                Deblur(lab, StarField.Observe(256, 256, [], (_, _) => sky, seed), ["--psf", StarField.Psf, "--iterations", "1", .. options])
                    .Catalogue.Length > 0);
            Table.Row($"{sky}", $"{Frames}", $"{fooled}");
        }
    }

    private static (float[] Result, Entry[] Catalogue, System.Text.Json.Nodes.JsonNode Report) Deblur(Lab lab, Frame input, string[] options)
    {
        var (result, report) = lab.Filter("deblur", input, [.. StarField.Photons, "--catalogue", lab.At("stars.csv"), .. options]);
        return (result.ReadPlane(0), StarField.ReadCatalogue(lab.At("stars.csv")), report);
    }

    private static double Rms(IEnumerable<double> values) => Math.Sqrt(values.Average(value => value * value));
}
