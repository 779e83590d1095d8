using Faint.Bregman.Numerics;
using Faint.Tests.Support;

namespace Faint.Bench;

/// <summary>Draws the synthetic frames in samples/, and the pictures of the README and the two guides.</summary>
internal static class Sample
{
    public const int Side = 256;
    public const string Psf = "moffat:4,3";
    private const float Sky = 12;
    private const int BrightStars = 60;

    public static void Write(Lab lab, string[] options)
    {
        WriteSpiral(lab, options);
        SampleNight.Write();
        SampleCells.Write();
        var pictures = new GuidePictures(lab);
        pictures.Astronomy();
        pictures.Microscopy();
    }

    private static void WriteSpiral(Lab lab, string[] options)
    {
        var info = new FrameInfo(Side, Side) { RowOrder = RowOrder.BottomUp };
        string scene = lab.Write("scene.fits", Frame.Of(info, Scene()));
        string[] camera = ["--offset", "200", "--depth", "16", "--overwrite"];
        lab.Run(["simulate", scene, "-o", Place("samples/galaxy-truth.fits"), "--gain", "0.5", "--noise", "none", .. camera]);
        lab.Run(["simulate", scene, "-o", Place("samples/galaxy.fits"), "--gain", "0.5", "--psf", Psf, "--read-noise", "2", .. camera]);

        // True points lie between the pixels' centres, so they are drawn after the blur.
        Random random = Draws.Stream(11);
        float[] galaxy = lab.Filter("simulate", Frame.Of(info, Scene(softStars: 0)), "--noise", "none", "--psf", StarField.Psf).Result.ReadPlane(0);
        Star[] stars = [.. Enumerable.Range(0, BrightStars).Select(i =>
            new Star(random.Uniform(4, Side - 4), random.Uniform(4, Side - 4), 6e5 * Math.Pow(i + 1, -1.8)))];
        lab.Write("scene.fits", Frame.Of(info, StarField.Draw(Side, Side, stars, (x, y) => galaxy[y * Side + x])));
        lab.Run(["simulate", scene, "-o", Place("samples/stars.fits"), "--gain", "1", "--read-noise", "2", .. camera]);
        lab.Run(["deblur", Place("samples/stars.fits"), "-o", lab.At("sharp.fits"), "--psf", "stars", "--preview", Place("docs/stars.png"),
            "--overwrite", .. options]);

        static string Place(string path) => Path.Combine(Lab.Root, path);
    }

    /// <summary>A tilted two-armed spiral with knots along its arms, among stars that are a little wider than points, in photons.</summary>
    public static float[] Scene(int softStars = 45)
    {
        const double Winding = 3.2, Tilt = 0.68;
        var (sin, cos) = Math.SinCos(0.55);
        var scene = new float[Side * Side];
        for (int i = 0; i < scene.Length; i++)
        {
            double dx = i % Side - 127.5, dy = i / Side - 127.5, u = cos * dx + sin * dy, v = (cos * dy - sin * dx) / Tilt;
            double r = double.Hypot(u, v), phase = Math.Atan2(v, u) - Winding * Math.Log(r + 8);
            double arms = Math.Pow(Math.Cos(phase), 6), dust = Math.Pow(Math.Cos(phase - 0.45), 40), outside = 1 - Math.Exp(-r * r / 200);
            double disc = 260 * Math.Exp(-r / 36 - Math.Pow(r / 115, 6)) * (0.3 + arms * outside) * (1 - 0.75 * dust * outside);
            scene[i] = (float)(Sky + disc + 520 * Math.Exp(-Math.Sqrt(r * r + 2) / 5));
        }

        Random random = Draws.Stream(7);
        for (int knot = 0; knot < 150; knot++)
        {
            double r = random.Uniform(20, 108), angle = Winding * Math.Log(r + 8) + knot % 2 * Math.PI + 0.13 * random.Gaussian();
            double u = r * Math.Cos(angle), v = Tilt * r * Math.Sin(angle);
            Add(127.5 + cos * u - sin * v, 127.5 + sin * u + cos * v, random.Uniform(0.9, 1.6), random.LogUniform(25, 260) * Math.Exp(-r / 120));
        }

        for (int star = 0; star < softStars; star++)
            Add(random.Uniform(4, Side - 4), random.Uniform(4, Side - 4), 0.9, random.LogUniform(50, 2500));
        return scene;

        void Add(double x, double y, double sigma, double peak)
        {
            for (int i = 0; i < scene.Length; i++)
                scene[i] += (float)(peak * Math.Exp(-(Math.Pow(i % Side - x, 2) + Math.Pow(i / Side - y, 2)) / (2 * sigma * sigma)));
        }
    }
}
