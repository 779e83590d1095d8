using Faint.Bregman.Numerics;

namespace Faint.Bench;

/// <summary>Draws the synthetic galaxy in samples/, and the README's picture of it.</summary>
internal static class Sample
{
    public const int Side = 256;
    public const string Psf = "moffat:4,3";
    private const float Sky = 12;

    public static void Write(Lab lab, string[] options)
    {
        string frame = Path.Combine(Lab.Root, "samples/galaxy.fits"), truth = Path.Combine(Lab.Root, "samples/galaxy-truth.fits");
        string scene = lab.Write("scene.fits", Frame.Of(new FrameInfo(Side, Side) { RowOrder = RowOrder.BottomUp }, Scene()));
        string[] camera = ["--gain", "0.5", "--offset", "200", "--depth", "16", "--overwrite"];
        lab.Run(["simulate", scene, "-o", truth, "--noise", "none", .. camera]);
        lab.Run(["simulate", scene, "-o", frame, "--psf", Psf, "--read-noise", "2", .. camera]);
        lab.Run(["deblur", frame, "-o", lab.At("out.fits"), "--psf", Psf, "--preview", Path.Combine(Lab.Root, "docs/galaxy.png"),
            "--overwrite", .. options]);
        lab.Run("compare", frame, lab.At("out.fits"), "--reference", truth);
    }

    /// <summary>A tilted two-armed spiral with knots along its arms, among stars, in photons.</summary>
    public static float[] Scene()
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

        for (int star = 0; star < 45; star++)
            Add(random.Uniform(4, Side - 4), random.Uniform(4, Side - 4), 0.9, random.LogUniform(50, 2500));
        return scene;

        void Add(double x, double y, double sigma, double peak)
        {
            for (int i = 0; i < scene.Length; i++)
                scene[i] += (float)(peak * Math.Exp(-(Math.Pow(i % Side - x, 2) + Math.Pow(i / Side - y, 2)) / (2 * sigma * sigma)));
        }
    }
}
