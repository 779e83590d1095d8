using Faint.Bregman.Geometries;
using Faint.Bregman.Numerics;
using Faint.Bregman.Operators;
using Faint.Bregman.Solvers;

namespace Faint.Bregman.Torch.Scenes;

/// <summary>A scene as a camera sees it. Read noise is in the counts, and its variance is added to both counts and truth.</summary>
internal sealed record NoisyFrame(float[] Truth, float[] Counts)
{
    public static NoisyFrame Poisson(Random random, float[] scene)
    {
        double read = random.Chance(0.25) ? random.LogUniform(0.8, 8) : 0;
        return new NoisyFrame(
            Array.ConvertAll(scene, mean => (float)(mean + read * read)),
            Array.ConvertAll(scene, mean => (float)(random.Photons(mean) + read * (read + random.Gaussian()))));
    }

    /// <summary>Poisson noise at a gain that is now and then wrong. A denoiser that never sees too little noise overshoots on it.</summary>
    public static NoisyFrame Misjudged(Random random, float[] scene)
    {
        float factor = (float)(random.Chance(0.15) ? random.LogUniform(1, 12) : random.LogUniform(0.92, 1.12));
        NoisyFrame frame = Poisson(random, Array.ConvertAll(scene, mean => mean * factor));
        return new NoisyFrame(Array.ConvertAll(frame.Truth, value => value / factor), Array.ConvertAll(frame.Counts, value => value / factor));
    }

    /// <summary>Shannon's noise at γ = 1, less the one photon by which its mean exceeds the scene.</summary>
    public static NoisyFrame Shannon(Random random, float[] scene) =>
        new(scene, Array.ConvertAll(scene, mean => (float)Geometry.Shannon.Sample(random, mean, 1) - 1));
}

/// <summary>A deblurring problem with its answer, which includes the floor. Only pixels where Scored is 1 count.</summary>
internal sealed record BlurredFrame(float[] Truth, float[] Scored, Kernel Kernel, PoissonProblem Problem)
{
    public static BlurredFrame Draw(Random random, float[] scene, int side)
    {
        Kernel kernel = RandomKernel(random);
        var blur = new Blur(kernel, new Shape(side, side), Boundary.Periodic, Workers.One);
        var light = new float[scene.Length];
        blur.Apply(scene, light);
        NoisyFrame frame = NoisyFrame.Poisson(random, light);

        // The floor is the read noise's variance and, often, most of the sky: one standard deviation or a tenth short of it.
        float read = frame.Truth[0] - light[0], sky = scene.Min();
        float gap = (float)(Math.Min(0.1 * sky, Math.Sqrt(sky + read)) * random.LogUniform(0.7, 3));
        float floor = Math.Max(read + (random.Chance(0.65) ? sky - gap : 0), PoissonTerm.LeastBackground);

        float[] scored = Mask(random, frame.Counts, side, kernel.Reach(0.99));
        var data = new PoissonTerm(frame.Counts, [.. Enumerable.Repeat(floor, scene.Length)]);
        return new BlurredFrame(Array.ConvertAll(scene, u => u + read), scored, kernel, PoissonProblem.Deblurring(blur, data));
    }

    // An open border is a strip of scene with no data over it. Dead pixels and small holes have none either.
    private static float[] Mask(Random random, float[] counts, int side, int reach)
    {
        var scored = new float[counts.Length];
        int margin = Math.Min(reach, side / 8), left = Strip(), right = side - Strip(), top = Strip(), bottom = side - Strip();
        double dead = random.Chance(0.1) ? random.LogUniform(0.002, 0.05) : 0, hole = random.Chance(0.1) ? random.Uniform(1, 5) : 0;
        int holeX = random.Next(side), holeY = random.Next(side);
        for (int i = 0; i < counts.Length; i++)
        {
            int x = i % side, y = i / side;
            bool seen = x >= left && x < right && y >= top && y < bottom && double.Hypot(x - holeX, y - holeY) >= hole;
            scored[i] = seen ? 1 : 0;
            if (!seen || random.Chance(dead))
                counts[i] = float.NaN;
        }

        return scored;

        int Strip() => random.Chance(0.2) ? margin : 0;
    }

    private static Kernel RandomKernel(Random random)
    {
        double width = random.Chance(0.7) ? random.Uniform(2.8, 5) : random.LogUniform(1.3, 8);
        double stretch = random.Chance(0.3) ? random.Uniform(1, 1.35) : 1, beta = random.LogUniform(1.8, 5), kind = random.NextDouble();
        var (sin, cos) = Math.SinCos(random.Uniform(0, Math.PI));
        return Kernel.Sample(12, (dx, dy) =>
        {
            double r = double.Hypot((cos * dx + sin * dy) * stretch, (cos * dy - sin * dx) / stretch) / (width / 2);
            return kind switch
            {
                < 0.45 => Math.Pow(2, -r * r),
                < 0.9 => Math.Pow(1 + (Math.Pow(2, 1 / beta) - 1) * r * r, -beta),
                < 0.96 => Math.Pow(double.SinPi(0.443 * r + 1e-9) / (Math.PI * (0.443 * r + 1e-9)), 2) / (1 + 0.1 * r * r),
                _ => Math.Clamp((1 - r) * width / 2 + 0.5, 0, 1),
            };
        });
    }
}
