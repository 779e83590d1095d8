using Faint.Bregman.Numerics;
using Faint.Imaging.Psfs;
using Faint.Tests.Support;

namespace Faint.Bench;

/// <summary>Draws samples/night: the raw lights, darks and flats of a planetary nebula. All light is in electrons.</summary>
internal static class SampleNight
{
    private const int Side = 160, FramesOfEachKind = 5, Stars = 44, HotPixels = 40;
    private const double Middle = (Side - 1) / 2.0, NebulaRadius = 40;
    private const double Gain = 0.8, Bias = 500, ReadNoise = 2, DarkCurrent = 1, Sky = 60, FlatLevel = 30_000;
    private static readonly Shape Plane = new(Side, Side);

    private static readonly MetadataEntry[] CameraCards = [new("EGAIN", $"{Gain}"), new("RDNOISE", $"{ReadNoise}")];

    // An arbitrary place, at one arcsecond a pixel.
    private static readonly MetadataEntry[] SkyCards =
    [
        new("OBJECT", "Nebula"), new("CTYPE1", "RA---TAN"), new("CTYPE2", "DEC--TAN"), new("CRVAL1", "280.0"), new("CRVAL2", "30.0"),
        new("CRPIX1", "80.5"), new("CRPIX2", "80.5"), new("CDELT1", "-0.000277778"), new("CDELT2", "0.000277778"),
    ];

    public static void Write()
    {
        float[] scene = Scene();
        float[] response = Specimen.Draw(Plane, (x, y, _) => Response(x, y));
        float[] dark = Dark();
        for (int number = 1; number <= FramesOfEachKind; number++)
        {
            double sky = Sky + 2 * number;
            float[] light = [.. scene.Select((value, i) => (float)((value + sky) * response[i] + dark[i]))];
            if (number == 3)
                AddCosmicRay(light);
            Expose("light", number, seconds: 120, light, SkyCards);
            Expose("dark", number, seconds: 120, dark, []);
            Expose("flat", number, seconds: 1, Specimen.Scaled(response, FlatLevel), []);
        }
    }

    private static void Expose(string kind, int number, int seconds, float[] electrons, MetadataEntry[] cards)
    {
        Random random = Draws.Stream(number, stream: kind[0]);
        float[] values = Array.ConvertAll(electrons, mean => (float)(Bias + (random.Photons(mean) + ReadNoise * random.Gaussian()) / Gain));
        var info = new FrameInfo(Side, Side)
        {
            RowOrder = RowOrder.BottomUp,
            Metadata = [new("IMAGETYP", kind.ToUpperInvariant()), new("EXPTIME", $"{seconds}"), .. CameraCards, .. cards],
        };
        SampleFiles.Write($"night/{kind}s/{kind}-{number}.fits", Frame.Of(info, values));
    }

    // True points lie between the pixels' centres, so the stars are drawn after the blur.
    private static float[] Scene()
    {
        float[] nebula = Specimen.Blurred(Plane, Specimen.Draw(Plane, (x, y, _) => Nebula(x, y)), PsfProfile.Sample(StarField.Psf));
        Random random = Draws.Stream(8);
        IEnumerable<Star> stars = Enumerable.Range(1, Stars)
            .Select(rank => new Star(random.Uniform(6, Side - 6), random.Uniform(6, Side - 6), 2e5 * Math.Pow(rank, -1.5)))
            .Where(star => star.DistanceTo(Middle, Middle) > NebulaRadius);
        return StarField.Draw(Side, Side, [new Star(Middle, Middle, 4000), .. stars], (x, y) => nebula[y * Side + x]);
    }

    // A tilted, rippled double ring round a glow, inside a faint halo.
    private static double Nebula(int x, int y)
    {
        var (sin, cos) = Math.SinCos(0.5);
        double along = cos * (x - Middle) + sin * (y - Middle);
        double across = (cos * (y - Middle) - sin * (x - Middle)) / 0.78;
        double radius = double.Hypot(along, across);
        double angle = Math.Atan2(across, along);
        double innerRing = Bell(radius - 27 - 0.9 * Math.Sin(5 * angle), 1.3) * (1 - 0.4 * Math.Cos(2 * angle));
        double outerRing = Bell(radius - 33 - 1.1 * Math.Sin(7 * angle + 1), 1.1) * (1 + 0.3 * Math.Sin(3 * angle));
        double halo = Bell(radius - 42, 6) * (1 + 0.6 * Math.Sin(19 * angle + 2 * Math.Sin(4 * angle)));
        return 260 * innerRing + 190 * outerRing + 45 * Bell(radius, 22) + 14 * halo;
    }

    // Vignetting, and the ring-shaped shadow of a grain of dust.
    private static double Response(int x, int y)
    {
        double vignetting = 1 - 0.15 * Math.Pow(double.Hypot(x - Middle, y - Middle) / Middle, 2);
        double shadow = 1 - 0.15 * Bell(double.Hypot(x - 126, y - 34) - 9, 2.5);
        return vignetting * shadow;
    }

    private static float[] Dark()
    {
        Random random = Draws.Stream(6);
        float[] dark = Specimen.Draw(Plane, (_, _, _) => DarkCurrent);
        for (int hot = 0; hot < HotPixels; hot++)
            dark[random.Next(dark.Length)] = (float)random.LogUniform(60, 600);
        return dark;
    }

    private static void AddCosmicRay(float[] electrons)
    {
        for (int step = 0; step < 12; step++)
            electrons[(128 + step / 2) * Side + 24 + step] += 1500;
    }

    private static double Bell(double distance, double sigma) => Math.Exp(-distance * distance / (2 * sigma * sigma));
}
