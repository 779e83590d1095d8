using Faint.Bregman.Numerics;
using Faint.Bregman.Operators;
using Faint.Bregman.Solvers;

namespace Faint.Bregman.Torch.Scenes;

/// <summary>A deblurring problem with its answer, which includes the floor. Only pixels where Scored is 1 count.</summary>
internal sealed record BlurredFrame(float[] Truth, float[] Scored, Kernel Kernel, PoissonProblem Problem, float Peak)
{
    public bool IsMirrored => Problem.Operator is MirroredBlur;

    public static BlurredFrame Science(Random random, float[] scene, int side)
    {
        Kernel kernel = RandomKernels.Optical(random);
        var (blur, light) = Blurred(kernel, scene, side);
        NoisyFrame frame = NoisyFrame.OfCamera(random, light);

        // The floor is the read noise's variance and, often, most of the sky: one standard deviation or a tenth short of it.
        float read = frame.Truth[0] - light[0], sky = scene.Min();
        float gap = (float)(Math.Min(0.1 * sky, Math.Sqrt(sky + read)) * random.LogUniform(0.7, 3));
        float floor = Math.Max(read + (random.Chance(0.65) ? sky - gap : 0), PoissonTerm.LeastBackground);

        float[] scored = Mask(random, frame.Counts, side, kernel.Reach(0.99), stripChance: 0.2);
        var data = new PoissonTerm(frame.Counts, [.. Enumerable.Repeat(floor, scene.Length)]);
        return new BlurredFrame(Array.ConvertAll(scene, u => u + read), scored, kernel, PoissonProblem.Deblurring(blur, data), scene.Max());
    }

    public static BlurredFrame Photograph(Random random, float[] scene, int side, float peak)
    {
        Kernel kernel = RandomKernels.Photographic(random);
        var (blur, light) = Blurred(kernel, scene, side);
        float[] counts = Array.ConvertAll(light, mean => (float)random.Photons(mean));
        float[] scored = Mask(random, counts, side, kernel.Reach(0.99), stripChance: 0.05);
        return new BlurredFrame(scene, scored, kernel, PoissonProblem.Deblurring(blur, new PoissonTerm(counts, new float[scene.Length])), peak);
    }

    /// <summary>A photograph with no seam, so that all of it is like the inside of a large frame.</summary>
    public static BlurredFrame Mirrored(Random random, float[] scene, int side, float peak)
    {
        Kernel kernel = RandomKernels.Photographic(random);
        var (blur, light) = (new MirroredBlur(kernel, new Shape(side, side, scene.Length / (side * side))), new float[scene.Length]);
        blur.Apply(scene, light);
        float[] counts = Array.ConvertAll(light, mean => (float)random.Photons(mean));
        float[] scored = Mask(random, counts, side, kernel.Reach(0.99), stripChance: 0.05), wide = blur.Extend(counts);
        float[] start = blur.Crop(PoissonProblem.Deblurring(blur.Wide, new PoissonTerm(wide, new float[wide.Length])).Start);
        var data = new PoissonTerm(counts, new float[scene.Length]);
        return new BlurredFrame(scene, scored, kernel, new PoissonProblem(blur, data, data.Background, start), peak);
    }

    /// <summary>The kernel on the patch's periodic grid.</summary>
    public float[] WrappedKernel(int side)
    {
        var wrapped = new float[side * side];
        Kernel.Wrap(side, side, (x, y, value) => wrapped[y * side + x] += value);
        return wrapped;
    }

    private static (Blur Blur, float[] Light) Blurred(Kernel kernel, float[] scene, int side)
    {
        var blur = new Blur(kernel, new Shape(side, side, scene.Length / (side * side)), Boundary.Periodic, Workers.One);
        var light = new float[scene.Length];
        blur.Apply(scene, light);
        return (blur, light);
    }

    // An open border is a strip of scene with no data over it. Dead pixels and small holes have none either.
    private static float[] Mask(Random random, float[] counts, int side, int reach, double stripChance)
    {
        var scored = new float[counts.Length];
        int margin = Math.Min(reach, side / 8), left = Strip(), right = side - Strip(), top = Strip(), bottom = side - Strip();
        double dead = random.Chance(0.1) ? random.LogUniform(0.002, 0.05) : 0, hole = random.Chance(0.1) ? random.Uniform(1, 5) : 0;
        int holeX = random.Next(side), holeY = random.Next(side);
        for (int i = 0; i < counts.Length; i++)
        {
            int x = i % side, y = i / side % side;
            bool seen = x >= left && x < right && y >= top && y < bottom && double.Hypot(x - holeX, y - holeY) >= hole;
            scored[i] = seen ? 1 : 0;
            if (!seen || random.Chance(dead))
                counts[i] = float.NaN;
        }

        return scored;

        int Strip() => random.Chance(stripChance) ? margin : 0;
    }
}
