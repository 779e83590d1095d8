using System.Globalization;
using Faint.Bregman.Numerics;

namespace Faint.Tests.Support;

/// <summary>A point of light, in photons, under an elliptical Moffat profile. A star is one that has the frame's PSF.</summary>
internal sealed record Star(double X, double Y, double Flux, double Fwhm = StarField.Fwhm)
{
    /// <summary>The long axis over the short one, which has the width.</summary>
    public double Stretch { get; init; } = 1;

    /// <summary>Of the long axis, in radians.</summary>
    public double Angle { get; init; }

    public double DistanceTo(double x, double y) => double.Hypot(x - X, y - Y);
}

/// <summary>A row of --catalogue.</summary>
internal sealed record Entry(double X, double Y, int Channel, int Frame, double Flux, double Error, double Fwhm, string Flags);

/// <summary>Draws stars between the pixels' centres, as a sky has them, and reads what was found of them.</summary>
internal static class StarField
{
    public const double Fwhm = 3.5, Beta = 3;
    public const string Psf = "moffat:3.5,3";
    public static readonly string[] Photons = ["--gain", "1", "--offset", "0", "--read-noise", "0"];

    /// <summary>One in each cell of a grid, off its centre by up to a quarter of its side.</summary>
    public static Star[] OnGrid(int width, int height, int cell, int seed, Func<Random, double> flux)
    {
        Random random = Draws.Stream(seed);
        return [.. from y in Enumerable.Range(0, height / cell)
                   from x in Enumerable.Range(0, width / cell)
                   select new Star((x + random.Uniform(0.25, 0.75)) * cell, (y + random.Uniform(0.25, 0.75)) * cell, flux(random))];
    }

    /// <summary>The same star as optics would show it that stretch it along the radius, by this factor in the corners.</summary>
    public static Star Astigmatic(this Star star, int width, int height, double stretch) => star with
    {
        Stretch = 1 + (stretch - 1) * Math.Pow(star.DistanceTo(width / 2.0, height / 2.0) / double.Hypot(width / 2.0, height / 2.0), 2),
        Angle = Math.Atan2(star.Y - height / 2.0, star.X - width / 2.0),
    };

    /// <summary>The mean counts.</summary>
    public static float[] Draw(int width, int height, IEnumerable<Star> stars, Func<int, int, double> sky)
    {
        var plane = new float[width * height];
        for (int i = 0; i < plane.Length; i++)
            plane[i] = (float)sky(i % width, i / width);
        foreach (Star star in stars)
        {
            double core = star.Fwhm * star.Fwhm / 4 / (Math.Pow(2, 1 / Beta) - 1), peak = star.Flux * (Beta - 1) / (Math.PI * core * star.Stretch);
            var (sin, cos) = Math.SinCos(star.Angle);
            int reach = (int)(star.Stretch * Math.Sqrt(core * Math.Max(Math.Pow(peak / 0.02, 1 / Beta), 50)));
            for (int y = Math.Max((int)star.Y - reach, 0); y < Math.Min(star.Y + reach, height); y++)
            {
                for (int x = Math.Max((int)star.X - reach, 0); x < Math.Min(star.X + reach, width); x++)
                {
                    double along = ((x - star.X) * cos + (y - star.Y) * sin) / star.Stretch, across = (y - star.Y) * cos - (x - star.X) * sin;
                    plane[y * width + x] += (float)(peak * Math.Pow(1 + (along * along + across * across) / core, -Beta));
                }
            }
        }

        return plane;
    }

    /// <summary>The counts, with their noise.</summary>
    public static Frame Observe(int width, int height, IEnumerable<Star> stars, Func<int, int, double> sky, int seed = 1)
    {
        Random random = Draws.Stream(seed, 1);
        return Frame.Of(new FrameInfo(width, height), Array.ConvertAll(Draw(width, height, stars, sky), mean => (float)random.Photons(mean)));
    }

    /// <summary>The flux of a star whose signal-to-noise ratio on a known sky is 1.</summary>
    public static double NoiseOn(double sky) => Math.Sqrt(sky / Draw(41, 41, [new Star(20, 20, 1)], (_, _) => 0).Sum(share => (double)share * share));

    public static Entry[] ReadCatalogue(string path) => [..
        from line in File.ReadLines(path).Skip(1)
        let cells = line.Split(',')
        let numbers = Array.ConvertAll(cells[..8], cell => double.Parse(cell, CultureInfo.InvariantCulture))
        select new Entry(numbers[0], numbers[1], (int)numbers[3], (int)numbers[4], numbers[5], numbers[6], numbers[7], cells[8])];

    /// <summary>The entry within a distance of a star, if there is one.</summary>
    public static Entry? Match(this Star star, IEnumerable<Entry> catalogue, double within = 1.5) =>
        catalogue.Where(entry => star.DistanceTo(entry.X, entry.Y) < within).MinBy(entry => star.DistanceTo(entry.X, entry.Y));

    /// <summary>The pixels within a radius of a star, with their offsets from it.</summary>
    public static IEnumerable<(double Dx, double Dy, float Value)> Around(this Star star, float[] plane, int width, double radius) =>
        from y in Enumerable.Range((int)(star.Y - radius), (int)(2 * radius) + 2)
        from x in Enumerable.Range((int)(star.X - radius), (int)(2 * radius) + 2)
        where (uint)x < width && (uint)y < plane.Length / width && star.DistanceTo(x, y) <= radius
        select (x - star.X, y - star.Y, plane[y * width + x]);
}
