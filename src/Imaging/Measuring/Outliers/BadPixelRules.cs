using System.Runtime.CompilerServices;
using Faint.Bregman.Operators;

namespace Faint.Imaging.Measuring;

/// <summary>
/// Tells a bad pixel from the scene. No scene can make a pixel stand further above or below the mean of two opposite neighbours
/// than a point does, so one that does, by far more than its noise, did not come through the optics.
/// </summary>
internal sealed class BadPixelRules
{
    public static readonly (int X, int Y)[] Directions = [(1, 0), (0, 1), (1, 1), (1, -1)];

    // In standard deviations, how far a bad pixel is from its neighbours, from the ring round it, and from what the PSF allows.
    private const float Sigmas = 6, SigmasFromRing = 4, SigmasPastLimit = 2.5f;

    // The variance of a pixel less the mean of two others, over its own.
    private const float StepVariance = 1.5f;

    // Round a dead pixel, so many on each side are level within this share of its depth.
    private const float LevelShare = 0.2f;
    private const int LevelPixels = 3;

    // A dead pixel on a star lacks this share of its light, and a cubic through its neighbours explains less than the rest of that.
    private const float DeadShare = 0.4f, CubicShare = 0.4f;

    // A bad pixel stands out by this many times the roughness round it. A scene that is sharp to the pixel is rough all over.
    private const float OverRoughness = 9;

    // Without a PSF: the limit of one that is a pixel wide, and the radius of the ring.
    private const float AnyLimit = 9;
    private const int AnyRing = 3;
    private readonly Observation seen;
    private readonly int start, width, height, ring;
    private readonly float[] limits, counts;
    private readonly float pixelVariance, edgeLimit;
    private readonly bool hasPsf;
    private readonly HashSet<int> sharpDetails = [];

    /// <summary>For one plane of a group, which the caller may mend as it goes.</summary>
    public BadPixelRules(Observation seen, int place, float[] counts, Kernel? kernel)
    {
        this.seen = seen;
        (width, height, _) = seen.Shape;
        start = place * width * height;
        hasPsf = kernel is not null;
        ring = kernel?.Reach(0.9) + 1 ?? AnyRing;
        limits = Array.ConvertAll(Directions, direction => kernel is null
            ? MathF.Pow(AnyLimit, direction.X * direction.X + direction.Y * direction.Y)
            : Limit(kernel, direction.X, direction.Y));

        // A star just outside the frame shows the edge only its flank, which is steeper than its top.
        edgeLimit = Math.Max(MathF.Pow(limits[0], 4), AnyLimit);
        pixelVariance = seen.PixelVariance;
        this.counts = counts;
    }

    /// <summary>A step whose square is less than this many times the count beside it is noise.</summary>
    public float LeastSquare => pixelVariance * StepVariance * Sigmas * Sigmas;

    /// <summary>Without a PSF, how many of the pixels that were tried are stars or other details hardly wider than a pixel.</summary>
    public int SharpDetails => sharpDetails.Count;

    // The greatest ratio in the PSF's core, with room for a PSF that is a third too wide.
    private static float Limit(Kernel kernel, int dx, int dy)
    {
        float peak = System.Numerics.Tensors.TensorPrimitives.Max(kernel.Values), ratio = 1;
        for (int i = 0; i < kernel.Values.Length; i++)
        {
            int x = i % kernel.Width - kernel.CentreX, y = i / kernel.Width % kernel.Height - kernel.CentreY;
            int z = i / (kernel.Width * kernel.Height) - kernel.CentreZ;
            if (kernel.Values[i] >= 0.3f * peak)
                ratio = Math.Max(ratio, 2 * kernel.Values[i] / (kernel[x - dx, y - dy, z] + kernel[x + dx, y + dy, z]));
        }

        return 1.05f * ratio * ratio;
    }

    // On the edge a pixel has no neighbour opposite the inner one, so its step is held against the next steps inwards.
    public bool IsBadOnEdge(int x, int y, int dx, int dy)
    {
        float own = counts[y * width + x], beside = At(x + dx, y + dy), inner = At(x + 2 * dx, y + 2 * dy);
        float deviation = MathF.Sqrt(2 * Variance(x, y, Math.Max(beside, inner))), step = Math.Abs(own - beside);
        float slope = Math.Max(Math.Abs(beside - inner), Math.Abs(inner - At(x + 3 * dx, y + 3 * dy)));
        return Math.Min(width, height) > 3 && Math.Min(step, Math.Abs(own - inner)) > Sigmas * deviation
            && step > edgeLimit * (slope - 2 * deviation);
    }

    private float Variance(int x, int y, float level) => pixelVariance * (Math.Max(level, 0) + 1) / seen.Weight(start + y * width + x);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool IsBad(int x, int y, float beside, int direction)
    {
        // Without a PSF, a slight dip could be anything.
        if (!hasPsf && beside - At(x, y) is > 0 and var depth && depth < DeadShare * beside)
            return false;
        Span<float> around = stackalloc float[2 * Directions.Length];
        for (int k = 0; k < around.Length; k++)
        {
            int step = k % 2 == 0 ? ring : -ring;
            around[k] = At(x + step * Directions[k / 2].X, y + step * Directions[k / 2].Y);
        }

        around.Sort();

        // At a few photons both neighbours may be low by chance, so the ring has its say in the noise.
        float own = counts[y * width + x], limit = limits[direction];
        float usual = around[around.Length / 2 - 1], variance = Variance(x, y, Math.Max(beside, usual));
        if (!((own - beside) * (own - beside) > StepVariance * Sigmas * Sigmas * variance))
            return false;

        bool isPit = own < beside && IsPit(x, y);
        if ((isPit || !hasPsf) && Roughness(x, y) is var roughness && Math.Abs(own - beside) < OverRoughness * roughness)
        {
            if (!hasPsf && roughness > SigmasPastLimit * MathF.Sqrt(variance))
                sharpDetails.Add(y * width + x);
            return false;
        }

        if (isPit)
            return true;

        // A good pixel beside a bad one makes a step too, but it is at the ring's level.
        if (Math.Abs(own - usual) < SigmasFromRing * MathF.Sqrt(variance))
            return false;
        if (own < beside)
            return IsLevelBeside(x, y, Directions[direction], beside, LevelShare * (beside - own) + MathF.Sqrt(variance));

        if (!hasPsf && IsNarrowStar(x, y, usual, MathF.Sqrt(variance)))
        {
            sharpDetails.Add(y * width + x);
            return false;
        }

        // Without a PSF the limit is too high to be tested on a faint pixel. There it is enough that all its neighbours are level.
        if (!hasPsf && StandsAlone(x, y, usual, SigmasFromRing * MathF.Sqrt(variance)))
            return true;

        // The light is measured from the lowest level round the pixel, which a galaxy or a cell has put under the pixel too.
        float excess = own - around[0] - limit * Math.Max(beside - around[0], 0);
        return excess > SigmasPastLimit * MathF.Sqrt(variance * (1 + limit * limit / 2));
    }

    // The median of a difference that is nearly zero on anything blurred, and on a straight line, taken all round the pixel.
    private float Roughness(int x, int y)
    {
        Span<float> sizes = stackalloc float[2 * Directions.Length];
        for (int k = 0; k < sizes.Length; k++)
        {
            int step = k % 2 == 0 ? 2 : -2, column = x + step * Directions[k / 2].X, row = y + step * Directions[k / 2].Y;
            float size = Math.Abs(Bend(column, row - 1) - 2 * Bend(column, row) + Bend(column, row + 1)) / 6;
            sizes[k] = size < float.MaxValue / 100 ? size : 0;
        }

        sizes.Sort();
        return sizes[sizes.Length / 2];

        float Bend(int column, int row) => At(column - 1, row) - 2 * At(column, row) + At(column + 1, row);
    }

    private bool StandsAlone(int x, int y, float level, float tolerance)
    {
        foreach (var (dx, dy) in Directions)
        {
            if (!(Math.Max(Math.Abs(At(x - dx, y - dy) - level), Math.Abs(At(x + dx, y + dy) - level)) < tolerance))
                return false;
        }

        return true;
    }

    // A star that is narrower than a pixel still spills some light along both axes.
    private bool IsNarrowStar(int x, int y, float level, float deviation)
    {
        float along = (At(x - 1, y) + At(x + 1, y)) / 2 - level, down = (At(x, y - 1) + At(x, y + 1)) / 2 - level;
        return Math.Min(along, down) > SigmasPastLimit * deviation && At(x, y) - level > AnyLimit / 4 * (along + down);
    }

    // On a star the sides slope, but no blurred dip is as sharp as a dead pixel in every direction.
    public bool IsPit(int x, int y)
    {
        int dips = 0;
        foreach (var (dx, dy) in Directions)
        {
            float beside = (At(x - dx, y - dy) + At(x + dx, y + dy)) / 2, depth = beside - At(x, y);
            float outer = (At(x - 2 * dx, y - 2 * dy) + At(x + 2 * dx, y + 2 * dy)) / 2;
            if (Math.Max(beside, outer) > float.MaxValue / 4)
                continue;
            if (depth < Math.Max(DeadShare * beside, SigmasFromRing * MathF.Sqrt(Variance(x, y, beside))) || outer - beside > 3 * CubicShare * depth)
                return false;
            dips++;
        }

        return dips > 1;
    }

    // A gap between two stars, or a dark diffraction ring, has slopes on its sides. A dead pixel has none.
    private bool IsLevelBeside(int x, int y, (int X, int Y) direction, float beside, float tolerance)
    {
        for (int step = 2; step <= LevelPixels; step++)
        {
            if (!(Math.Abs((Along(-step) + Along(step)) / 2 - beside) < tolerance))
                return false;
        }

        return Math.Min(Along(-1), Along(1)) > (beside + Along(0)) / 2;

        float Along(int step) => At(x + step * direction.X, y + step * direction.Y);
    }

    // A missing pixel is never the lowest.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float At(int x, int y) =>
        counts[Math.Clamp(y, 0, height - 1) * width + Math.Clamp(x, 0, width - 1)] is var count && float.IsNaN(count) ? float.MaxValue : count;
}
