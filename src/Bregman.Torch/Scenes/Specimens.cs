using System.Numerics;
using Faint.Bregman.Numerics;

namespace Faint.Bregman.Torch.Scenes;

/// <summary>Drawn specimens in three dimensions: filaments, shells, bodies, spots, and clean images given a depth.</summary>
internal sealed class Specimens(IReadOnlyList<CleanImage> images, double syntheticShare)
{
    /// <summary>One kind or two, with a peak of 1. Slices are from one to four pixels apart.</summary>
    public float[] Draw(Random random, Shape shape)
    {
        double spacing = random.Chance(0.3) ? 1 : random.LogUniform(1, 4), across = random.LogUniform(0.35, 1.3);
        double deep = Math.Max(across / spacing, random.Uniform(0.25, 0.8));
        float[] scene = Kind(random, new Voxels(shape, spacing), across, deep);
        if (random.Chance(0.35))
        {
            float share = (float)random.LogUniform(0.05, 1);
            scene = [.. scene.Zip(Kind(random, new Voxels(shape, spacing), across, deep), (one, other) => one + share * other)];
        }

        return Peaked(scene);
    }

    private static float[] Peaked(float[] scene)
    {
        float peak = Math.Max(scene.Max(), 1e-6f);
        return Array.ConvertAll(scene, value => value / peak);
    }

    private static Vector3 Direction(Random random, double flatness = 1) =>
        Vector3.Normalize(new Vector3((float)random.Gaussian(), (float)random.Gaussian(), (float)(flatness * random.Gaussian())));

    private static void AddFilaments(Random random, Voxels voxels)
    {
        const float Step = 0.5f;
        double flatness = random.LogUniform(0.15, 1), bend = random.LogUniform(0.002, 0.05), dimmest = random.LogUniform(0.15, 1);
        for (int filaments = (int)random.LogUniform(1, 25); filaments > 0; filaments--)
        {
            Vector3 at = voxels.Anywhere(random), heading = Direction(random, flatness), turn = default;
            double brightness = random.LogUniform(dimmest, 1);
            for (double left = random.LogUniform(15, 120); left > 0; left -= Step)
            {
                turn = 0.93f * turn + (float)bend * Direction(random, flatness);
                heading = Vector3.Normalize(heading + turn);
                voxels.Add(at += Step * heading, brightness);
            }
        }
    }

    private static void AddSpots(Random random, Voxels voxels)
    {
        double largest = random.LogUniform(0.5, 3), dimmest = random.LogUniform(0.03, 0.8);
        for (int spots = (int)random.LogUniform(2, 80); spots > 0; spots--)
        {
            Vector3 centre = voxels.Anywhere(random);
            double sigma = random.LogUniform(0.4, largest), brightness = random.LogUniform(dimmest, 1);
            if (sigma < 1)
                voxels.Add(centre, 4 * brightness);
            else
                voxels.Around(centre, 3.5 * sigma, (offset, i) =>
                    voxels.Values[i] += (float)(brightness * Math.Exp(-offset.LengthSquared() / (2 * sigma * sigma))));
        }
    }

    // Ellipsoids and rods, round or square, that hide each other. Their rims are membranes, and their insides may have a grain.
    private static void PaintBodies(Random random, Voxels voxels, bool hollow)
    {
        float[]? grain = !hollow && random.Chance(0.55) ? Grain(random, voxels.Shape) : null;
        double rim = hollow ? 1 : random.Chance(0.2) ? random.Uniform(0.3, 1.5) : 0, thickness = random.LogUniform(0.5, 1.5);
        double filling = !hollow ? 1 : random.Chance(0.6) ? 0 : random.Uniform(0, 0.3), dimmest = random.LogUniform(0.1, 1);
        for (int bodies = (int)random.LogUniform(1, 8); bodies > 0; bodies--)
        {
            var turn = Quaternion.CreateFromAxisAngle(Direction(random), random.Chance(0.25) ? 0 : (float)random.Uniform(0, Math.PI));
            float radius = (float)random.LogUniform(2, 0.4 * voxels.Size.X), power = random.Chance(0.75) ? 2 : 6;
            Vector3 radii = radius * new Vector3((float)(random.Chance(0.35) ? random.Uniform(2, 6) : 1), (float)random.Uniform(0.7, 1),
                (float)random.Uniform(0.6, 1));
            radii.X = Math.Min(radii.X, 0.45f * voxels.Size.X);
            double level = random.LogUniform(dimmest, 1);
            voxels.Around(voxels.Anywhere(random), 1.3 * radii.X + 3, (offset, i) =>
            {
                double depth = Depth(Vector3.Transform(offset, turn), radii, power);
                if (depth < -4)
                    return;
                double inside = Math.Clamp(depth + 0.5, 0, 1) * (filling * level * (grain?[i] ?? 1) - (hollow ? 0 : voxels.Values[i]));
                voxels.Values[i] += (float)(inside + rim * level * Math.Exp(-depth * depth / (2 * thickness * thickness)));
            });
        }
    }

    // About how far a place lies inside the surface Σ |x / r|^power = 1.
    private static double Depth(Vector3 at, Vector3 radii, float power)
    {
        Vector3 scaled = Vector3.Abs(at) / radii + new Vector3(1e-3f), lower = power == 2 ? scaled : scaled * scaled * scaled * scaled * scaled;
        float norm = MathF.Pow(Vector3.Dot(lower, scaled), 1 / power);
        return (1 - norm) * MathF.Pow(norm, power - 1) / (lower / radii).Length();
    }

    // A log-normal field with a mean near 1.
    private static float[] Grain(Random random, Shape shape)
    {
        var noise = new Voxels(shape, 1);
        foreach (ref float value in noise.Values.AsSpan())
            value = random.NextSingle() - 0.5f;
        double size = random.LogUniform(0.8, 3), contrast = random.LogUniform(0.08, 0.9);
        noise.Smooth(size, size * random.Uniform(0.4, 1));
        double spread = Math.Sqrt(noise.Values.Average(value => value * value));
        return Array.ConvertAll(noise.Values, value => (float)Math.Exp(contrast * (value / spread - contrast / 2)));
    }

    private float[] Kind(Random random, Voxels voxels, double across, double deep)
    {
        if (!random.Chance(syntheticShare))
            AddSheet(random, voxels);
        else if (random.NextDouble() is var kind && kind < 0.3)
            AddFilaments(random, voxels);
        else if (kind < 0.45)
            AddSpots(random, voxels);
        else
            PaintBodies(random, voxels, hollow: kind < 0.7);
        voxels.Smooth(across, deep);
        return Peaked(voxels.Values);
    }

    // A clean image as a flat cell: its light lies about a surface that rises and falls.
    private void AddSheet(Random random, Voxels voxels)
    {
        int side = voxels.Shape.Width;
        float[] picture = PatchEdges.Periodic(random, images[random.Next(images.Count)], side, random.Next(1, 3), 1);
        float[] relief = Grain(random, new Shape(side, side));
        double height = random.Uniform(0, voxels.Size.Z), swing = random.Uniform(0, 6), thickness = random.LogUniform(0.5, 5);
        for (int i = 0; i < picture.Length; i++)
        {
            for (double along = -2.5; along <= 2.5; along += 0.125)
                voxels.Add(new Vector3(i % side, i / side, (float)(height + swing * Math.Log(relief[i]) + along * thickness)),
                    picture[i] * Math.Exp(-along * along / 2));
        }
    }
}
