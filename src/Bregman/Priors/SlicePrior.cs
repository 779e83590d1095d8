using System.Numerics.Tensors;

namespace Faint.Bregman;

/// <summary>
/// The learned prior of a volume whose slices are its channels: Σ G(√κ t) / κ over every three neighbouring slices. Only the share κ of a
/// voxel's light is in focus and tells where it is, so √κ t has the noise that G was trained on. Give the solver κ as its strength.
/// </summary>
/// <param name="triples">G, a potential on three planes.</param>
/// <param name="focusShare">κ.</param>
/// <param name="wraps">Whether the first slice follows the last.</param>
internal sealed class SlicePrior(IPotential triples, float focusShare, bool wraps = false) : IPotential
{
    public const int Planes = 3;

    /// <summary>
    /// What restoring multiplies the trained weight by. Training volumes are small and often smooth, and on whole stacks of drawn
    /// filaments, shells and bodies this did 0.5 dB better.
    /// </summary>
    public const float Strength = 0.5f;

    // The weight of the speckle term under a PSF that is all haze. Under one with none, it would only blunt bright filaments.
    private const float HazySpeckle = 0.11f;
    private readonly Speckle speckle = new();
    private float[] shown = [], slope = [];

    /// <summary>Whether each slice also has the <see cref="Speckle"/> term, in proportion to 1 − κ.</summary>
    public bool CurbsSpeckle { get; init; }

    public double Evaluate(Shape shape, float[] image, float[] gradient)
    {
        int plane = shape.Width * shape.Height;
        float scale = MathF.Sqrt(focusShare);
        if (shown.Length != Planes * plane)
            (shown, slope) = (new float[Planes * plane], new float[Planes * plane]);
        Array.Clear(gradient);
        double sum = 0;
        for (int middle = 0; middle < shape.Channels; middle++)
        {
            for (int i = 0; i < Planes; i++)
                TensorPrimitives.Multiply(image.AsSpan(Slice(middle + i - 1) * plane, plane), scale, shown.AsSpan(i * plane));
            sum += triples.Evaluate(shape with { Channels = Planes }, shown, slope);
            if (CurbsSpeckle && focusShare < 1)
                sum += speckle.Add(shown, plane, shape with { Channels = 1 }, HazySpeckle * (1 - focusShare), slope);
            for (int i = 0; i < Planes; i++)
            {
                Span<float> own = gradient.AsSpan(Slice(middle + i - 1) * plane, plane);
                TensorPrimitives.MultiplyAdd(slope.AsSpan(i * plane, plane), 1 / scale, own, own);
            }
        }

        return sum / focusShare;

        // Past an end lies the end itself, so that every slice is held as firmly.
        int Slice(int z) => wraps ? Operators.Kernel.Modulo(z, shape.Channels) : Math.Clamp(z, 0, shape.Channels - 1);
    }
}
