using Faint.Bregman.Operators;

namespace Faint.Bregman.Torch.Scenes;

/// <summary>The blur of a square patch that goes on past its edges as its mirror image.</summary>
internal sealed class MirroredBlur : ILinearOperator
{
    private const int Margin = RandomKernels.Radius;
    private readonly int[] sources, places;

    public MirroredBlur(Kernel kernel, Shape patch)
    {
        int side = patch.Width, wide = side + 2 * Margin;
        (Scene, Wide) = (patch, new Blur(kernel, new Shape(wide, wide, patch.Channels), Boundary.Periodic, Workers.One));
        sources = [.. Enumerable.Range(0, Wide.Scene.Length).Select(i =>
            (i / (wide * wide) * side + Source(i / wide % wide - Margin, side)) * side + Source(i % wide - Margin, side))];
        places = [.. Enumerable.Range(0, patch.Length).Select(i => (i / (side * side) * wide + i / side % side + Margin) * wide + i % side + Margin)];
    }

    public Shape Scene { get; }

    public Shape Data => Scene;

    /// <summary>The blur of the patch with its margin.</summary>
    public Blur Wide { get; }

    /// <summary>The pixel that a position mirrors.</summary>
    public static int Source(int at, int side) => at < 0 ? -1 - at : at < side ? at : 2 * side - 1 - at;

    public float[] Extend(float[] patch) => Array.ConvertAll(sources, source => patch[source]);

    public float[] Crop(float[] wide) => Array.ConvertAll(places, place => wide[place]);

    public void Apply(float[] scene, float[] data)
    {
        var light = new float[sources.Length];
        Wide.Apply(Extend(scene), light);
        Crop(light).CopyTo(data, 0);
    }

    public void Adjoint(float[] data, float[] scene)
    {
        var wide = new float[sources.Length];
        Wide.Adjoint(Pad(data), wide);
        Array.Clear(scene);
        for (int i = 0; i < wide.Length; i++)
            scene[sources[i]] += wide[i];
    }

    public void Precondition(float[] scene, float shift)
    {
        float[] wide = Pad(scene);
        Wide.Precondition(wide, shift);
        Crop(wide).CopyTo(scene, 0);
    }

    private float[] Pad(float[] patch)
    {
        var wide = new float[sources.Length];
        for (int i = 0; i < patch.Length; i++)
            wide[places[i]] = patch[i];
        return wide;
    }
}
