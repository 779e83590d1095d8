using System.Numerics;
using Faint.Bregman.Operators;
using TensorPrimitives = System.Numerics.Tensors.TensorPrimitives;

namespace Faint.Bregman.Torch.Scenes;

/// <summary>A periodic volume to draw in. Places are in pixels along every axis, and a slice is <paramref name="spacing"/> pixels thick.</summary>
internal sealed class Voxels(Shape shape, double spacing)
{
    public float[] Values { get; } = new float[shape.Length];

    public Shape Shape => shape;

    public Vector3 Size { get; } = new(shape.Width, shape.Height, (float)(shape.Channels * spacing));

    public Vector3 Anywhere(Random random) => Size * new Vector3(random.NextSingle(), random.NextSingle(), random.NextSingle());

    /// <summary>Shares light among the eight voxels round a place.</summary>
    public void Add(Vector3 at, double light)
    {
        at.Z /= (float)spacing;
        Vector3 corner = Vector3.Round(at, MidpointRounding.ToNegativeInfinity), part = at - corner;
        for (int i = 0; i < 8; i++)
        {
            var (dx, dy, dz) = (i % 2, i / 2 % 2, i / 4);
            float share = Math.Abs((1 - dx - part.X) * (1 - dy - part.Y) * (1 - dz - part.Z));
            Values[Index((int)corner.X + dx, (int)corner.Y + dy, (int)corner.Z + dz)] += (float)(light * share);
        }
    }

    /// <summary>Changes each voxel within a reach of a centre, given its offset from that and its index.</summary>
    public void Around(Vector3 centre, double reach, Action<Vector3, int> change)
    {
        var (left, top, first) = ((int)MathF.Round(centre.X), (int)MathF.Round(centre.Y), (int)Math.Round(centre.Z / spacing));
        foreach (int z in Span(first, reach / spacing, shape.Channels))
        {
            foreach (int y in Span(top, reach, shape.Height))
            {
                foreach (int x in Span(left, reach, shape.Width))
                    change(new Vector3(x, y, (float)(z * spacing)) - centre, Index(x, y, z));
            }
        }

        static IEnumerable<int> Span(int middle, double reach, int period) =>
            Math.Min(2 * (int)(reach + 1) + 1, period) is var count ? Enumerable.Range(middle - count / 2, count) : [];
    }

    /// <summary>Smooths by a Gaussian, with widths in pixels and in slices.</summary>
    public void Smooth(double across, double deep)
    {
        SmoothAlong(across, 1, shape.Width);
        SmoothAlong(across, shape.Width, shape.Height);
        SmoothAlong(deep, shape.Width * shape.Height, shape.Channels);
    }

    private int Index(int x, int y, int z) =>
        (Kernel.Modulo(z, shape.Channels) * shape.Height + Kernel.Modulo(y, shape.Height)) * shape.Width + Kernel.Modulo(x, shape.Width);

    private void SmoothAlong(double sigma, int stride, int length)
    {
        int reach = (int)(3 * sigma + 0.5);
        float[] weights = [.. Enumerable.Range(-reach, 2 * reach + 1).Select(offset => (float)Math.Exp(-offset * offset / (2 * sigma * sigma)))];
        TensorPrimitives.Divide(weights, weights.Sum(), weights);
        var line = new float[length + 2 * reach];
        for (int number = 0; reach > 0 && number < Values.Length / length; number++)
        {
            int start = number / stride * stride * length + number % stride;
            for (int i = 0; i < line.Length; i++)
                line[i] = Values[start + Kernel.Modulo(i - reach, length) * stride];
            for (int i = 0; i < length; i++)
                Values[start + i * stride] = TensorPrimitives.Dot(weights, line.AsSpan(i, weights.Length));
        }
    }
}
