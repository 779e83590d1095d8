using Faint.Bregman.Numerics;
using TensorPrimitives = System.Numerics.Tensors.TensorPrimitives;

namespace Faint.Bregman.Torch.Scenes;

/// <summary>Three neighbouring planes as a camera sees them: frames of a movie, slices of a stack, or planes that have nothing in common.</summary>
internal sealed class StackScenes(IReadOnlyList<CleanImage> images, double syntheticShare)
{
    private const int Planes = SlicePrior.Planes, Border = 8;

    private readonly ScienceScenes planes = new(images, syntheticShare, asObserved: true);
    private readonly Specimens specimens = new(images, 0.9);

    public NoisyFrame Observe(Random random, int side) => NoisyFrame.Misjudged(random, Draw(random, side), NoisyFrame.Poisson);

    private float[] Draw(Random random, int side)
    {
        float[] scene = random.Chance(0.35) ? Slices(random, side) : Frames(random, side);
        int plane = side * side;
        double flicker = random.Chance(0.15) ? random.LogUniform(0.01, 0.3) : 0, stranger = random.Chance(0.06) ? 0.6 : 0;
        for (int start = 0; start < scene.Length; start += plane)
        {
            if (random.Chance(stranger))
                planes.Draw(random, side).CopyTo(scene, start);
            float gain = (float)Math.Exp(flicker * random.Gaussian());
            foreach (ref float value in scene.AsSpan(start, plane))
                value *= gain;
        }

        return scene;
    }

    // A specimen in focus, under the haze of its other slices.
    private float[] Slices(Random random, int side)
    {
        const int Depth = 6;
        Voxels voxels = new(new Shape(side, side, Depth), 1), haze = new(voxels.Shape, 1);
        specimens.Draw(random, voxels.Shape).CopyTo(voxels.Values, 0);
        double width = random.LogUniform(0.2, 2.2), peak = random.LogUniform(4, 1200), stray = random.LogUniform(0.005, 0.4);
        voxels.Smooth(width, width * random.LogUniform(0.4, 2));
        if (random.Chance(0.5))
        {
            voxels.Values.CopyTo(haze.Values, 0);
            haze.Smooth(random.LogUniform(2, 6), random.Uniform(0.7, 2));
            TensorPrimitives.MultiplyAdd(haze.Values, (float)random.LogUniform(1, 12), voxels.Values, voxels.Values);
        }

        float brightest = Math.Max(voxels.Values.Max(), 1e-6f);
        int plane = side * side, first = Enumerable.Range(0, 2).Select(_ => random.Next(Depth - 2) * plane)
            .MaxBy(start => TensorPrimitives.SumOfSquares(voxels.Values.AsSpan(start + plane, plane)));
        return Array.ConvertAll(voxels.Values[first..(first + Planes * plane)], value => (float)(peak * (value / brightest + stray)));
    }

    // A scene in a smooth flow, with spots that wander and flash.
    private float[] Frames(Random random, int side)
    {
        int wide = Math.Min(side + 2 * Border, images.Min(image => image.ShortSide)), border = (wide - side) / 2;
        float[] still = planes.Draw(random, wide);
        float[][] frames = [.. Enumerable.Range(0, Planes).Select(_ => new float[side * side])];
        double speed = random.Chance(0.15) ? 0 : random.LogUniform(0.05, 3.5);
        Func<double, double> spline = random.Chance(0.5) ? Soft : Sharp;
        Func<int, int, double> flowX = Flow(random), flowY = Flow(random);
        for (int i = 0; i < side * side; i++)
        {
            var (x, y) = (i % side, i / side);
            var (dx, dy) = (speed * flowX(x, y), speed * flowY(x, y));
            for (int t = 0; t < Planes; t++)
                frames[t][i] = Sample(still, wide, x + border + (t - 1) * dx, y + border + (t - 1) * dy, spline);
        }

        double level = Math.Min(still.Max(), 20 * still.Average()) + 1;
        for (int spots = random.Chance(0.4) ? (int)random.LogUniform(1, 8) : 0; spots > 0; spots--)
            AddSpot(random, frames, side, level * random.LogUniform(0.15, 3), speed);
        return [.. frames.SelectMany(frame => frame)];
    }

    private static void AddSpot(Random random, float[][] frames, int side, double peak, double speed)
    {
        double x = random.Uniform(0, side), y = random.Uniform(0, side), sigma = random.LogUniform(0.9, 2.2);
        double step = random.Chance(0.7) ? speed : random.LogUniform(0.2, 4), dark = random.Chance(0.3) ? 0.6 : 0;
        foreach (float[] frame in frames)
        {
            x += step * random.Gaussian();
            y += step * random.Gaussian();
            if (!random.Chance(dark))
                SyntheticScenes.AddBlob(frame, side, x, y, sigma, peak);
        }
    }

    // A drift and two waves, with a root mean square near 0.7.
    private static Func<int, int, double> Flow(Random random)
    {
        double drift = 0.5 * random.Gaussian();
        (double X, double Y, double Phase, double Size)[] waves =
            [.. Enumerable.Range(0, 2).Select(_ => (Length: random.LogUniform(8, 80), Angle: random.Uniform(0, Math.Tau)))
            .Select(wave =>
                (Math.Cos(wave.Angle) / wave.Length, Math.Sin(wave.Angle) / wave.Length, random.Uniform(0, Math.Tau), 0.5 * random.Gaussian()))];
        return (x, y) => drift + waves.Sum(wave => wave.Size * Math.Cos(wave.X * x + wave.Y * y + wave.Phase));
    }

    // A quadratic B-spline blurs every place alike, so a frame that has moved by half a pixel is as sharp as the others.
    private static double Soft(double d) => d < 0.5 ? 0.75 - d * d : d < 1.5 ? (1.5 - d) * (1.5 - d) / 2 : 0;

    // Catmull and Rom's cubic keeps detail that is as fine as a pixel.
    private static double Sharp(double d) => d < 1 ? 1 + d * d * (1.5 * d - 2.5) : 2 - d * (4 - d * (2.5 - d / 2));

    private static float Sample(float[] image, int side, double x, double y, Func<double, double> spline)
    {
        var (left, top) = ((int)Math.Floor(x) - 1, (int)Math.Floor(y) - 1);
        ReadOnlySpan<double> across = [spline(x - left), spline(x - left - 1), spline(left + 2 - x), spline(left + 3 - x)];
        double sum = 0;
        for (int row = top; row < top + across.Length; row++)
        {
            double line = 0;
            for (int k = 0; k < across.Length; k++)
                line += across[k] * image[Edges.Mirror(row, side) * side + Edges.Mirror(left + k, side)];
            sum += spline(Math.Abs(y - row)) * line;
        }

        return (float)Math.Max(sum, 0);
    }
}
