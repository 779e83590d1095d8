using Faint.Bregman.Numerics;

namespace Faint.Bregman.Torch.Scenes;

/// <summary>What observed images lack, because they carry their instrument's blur and are clipped: sharp detail, and true stars.</summary>
internal static class SyntheticScenes
{
    /// <summary>Filaments, spots, overlapping discs or a field of stars and galaxies, with a peak near 1.</summary>
    public static float[] Structure(Random random, int side)
    {
        var scene = new float[side * side];
        switch (random.Next(7))
        {
            case 0: AddFilaments(random, scene, side); break;
            case 1: AddSpots(random, scene, side); break;
            case 2: PaintDiscs(random, scene, side); break;
            default: AddField(random, scene, side); break;
        }

        float peak = Math.Max(scene.Max(), 1e-3f);
        return Array.ConvertAll(scene, value => value / peak);
    }

    /// <summary>Stars about two pixels wide. Narrower ones teach the prior to collapse every star to a point.</summary>
    public static void AddStars(Random random, float[] scene, int side, double brightest)
    {
        double sigma = random.LogUniform(0.8, 1.3), steepness = random.Uniform(0.8, 2.5);
        for (int rank = 1, stars = (int)random.LogUniform(1, 40); rank <= stars; rank++)
        {
            double flux = brightest * Math.Pow(rank, -steepness) * random.LogUniform(0.3, 1);
            AddBlob(scene, side, random.Uniform(0, side), random.Uniform(0, side), sigma, flux / (2 * Math.PI * sigma * sigma));
        }
    }

    // One profile for all stars, as a sharper telescope would show them, and galaxies that are never narrower than it.
    private static void AddField(Random random, float[] scene, int side)
    {
        double width = random.LogUniform(1.8, 5), beta = random.LogUniform(2, 8), galaxies = random.Uniform(0, 0.7),
            steepness = random.Uniform(0.8, 2);
        double core = width * width / 4 / (Math.Pow(2, 1 / beta) - 1), sky = random.LogUniform(2e-4, 2e-2);
        for (int rank = 1, sources = (int)random.LogUniform(1, 25); rank <= sources; rank++)
        {
            double cx = random.Uniform(3, side - 3), cy = random.Uniform(3, side - 3), peak = Math.Pow(rank, -steepness) * random.LogUniform(0.3, 1);
            bool galaxy = random.Chance(galaxies);
            double major = galaxy ? random.LogUniform(1.2, 8) : 1, minor = galaxy ? 1 + (major - 1) * random.Uniform(0.1, 1) : 1;
            double fall = galaxy ? random.LogUniform(1.1, 3) : beta;
            var (sin, cos) = Math.SinCos(random.Uniform(0, Math.PI));
            for (int i = 0; i < scene.Length; i++)
            {
                double dx = Nearest(i % side - cx), dy = Nearest(i / side - cy), u = cos * dx + sin * dy, v = cos * dy - sin * dx;
                scene[i] += (float)(peak * Math.Pow(1 + (u * u / major + v * v / minor) / core, -fall) + sky / sources);
            }
        }

        double Nearest(double offset) => offset - side * Math.Round(offset / side);
    }

    private static void AddFilaments(Random random, float[] scene, int side)
    {
        double sigma = random.LogUniform(0.6, 1.4), bend = random.LogUniform(0.005, 0.1), heading = random.Uniform(0, Math.Tau);
        double spread = random.LogUniform(0.2, 4);
        for (int filaments = (int)random.LogUniform(2, 40); filaments > 0; filaments--)
        {
            double x = random.Uniform(0, side), y = random.Uniform(0, side), angle = heading + spread * random.Gaussian();
            double brightness = random.LogUniform(0.15, 1), turn = 0, length = random.LogUniform(0.2, 2) * side;
            (x, y) = (x - length / 2 * Math.Cos(angle), y - length / 2 * Math.Sin(angle));
            for (double along = 0; along < length; along += 0.7)
            {
                turn = 0.9 * turn + 0.3 * bend * random.Gaussian();
                angle += turn;
                (x, y) = (x + 0.7 * Math.Cos(angle), y + 0.7 * Math.Sin(angle));
                AddBlob(scene, side, x, y, sigma, brightness);
            }
        }
    }

    private static void AddSpots(Random random, float[] scene, int side)
    {
        double largest = random.LogUniform(1, 5);
        for (int spots = (int)random.LogUniform(5, 300); spots > 0; spots--)
            AddBlob(scene, side, random.Uniform(0, side), random.Uniform(0, side), random.LogUniform(0.8, largest), random.LogUniform(0.05, 1));
    }

    // Dead leaves: discs of all sizes hide each other, which gives edges at every scale. Some have a bright rim, like a membrane.
    private static void PaintDiscs(Random random, float[] scene, int side)
    {
        double softness = random.LogUniform(1, 3), rim = random.Chance(0.4) ? random.Uniform(0.3, 2) : 0;
        for (int discs = (int)random.LogUniform(4, 80); discs > 0; discs--)
        {
            double cx = random.Uniform(0, side), cy = random.Uniform(0, side), radius = random.LogUniform(2, side / 2.0);
            double level = Math.Pow(random.NextDouble(), 2);
            for (int i = 0; i < scene.Length; i++)
            {
                double inside = (radius - double.Hypot(i % side - cx, i / side - cy)) / softness;
                if (inside > -3)
                    scene[i] += (float)(Math.Clamp(inside + 0.5, 0, 1) * (level - scene[i]) + rim * Math.Exp(-inside * inside));
            }
        }
    }

    public static void AddBlob(float[] scene, int side, double cx, double cy, double sigma, double peak)
    {
        double reach = 6 * sigma;
        for (int y = (int)Math.Max(cy - reach, 0); y < Math.Min(cy + reach, side); y++)
        {
            for (int x = (int)Math.Max(cx - reach, 0); x < Math.Min(cx + reach, side); x++)
                scene[y * side + x] += (float)(peak * Math.Exp(-((x - cx) * (x - cx) + (y - cy) * (y - cy)) / (2 * sigma * sigma)));
        }
    }
}
