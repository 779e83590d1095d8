using Faint.Bregman.Numerics;

namespace Faint.Bregman.Operators;

/// <summary>Fills in a kernel's share along a row of the data, from a column on. Either may lie in the margin, outside the data.</summary>
internal delegate void KernelShares(int kernel, int left, int row, Span<float> into);

/// <summary>
/// A blur that changes over one plane: A u = Σ Pⱼ ∗ (cⱼ u), for kernels Pⱼ and shares cⱼ that add up to 1. Each pixel's light is
/// spread by the PSF of its own place, so the flux is kept.
/// </summary>
internal sealed class VaryingBlur : IFrameOperator
{
    private readonly Blur blur;
    private readonly float[][] shares;

    /// <summary>The first kernel is the most typical.</summary>
    public VaryingBlur(IReadOnlyList<Kernel> kernels, KernelShares share, Shape data, Boundary boundary, Workers workers)
    {
        blur = new Blur(kernels, data, boundary, workers);
        shares = [.. kernels.Select((_, kernel) =>
        {
            var map = new float[Scene.Length];
            workers.Each(Scene.Height, row => share(kernel, -blur.Margin, row - blur.Margin, map.AsSpan(row * Scene.Width, Scene.Width)));
            return map;
        })];
    }

    public Shape Scene => blur.Scene;

    public Shape Data => blur.Data;

    public Kernel Psf => blur.Kernels[0];

    public void Apply(float[] scene, float[] data) => blur.ApplyMixed(scene, shares, data);

    public void Adjoint(float[] data, float[] scene) => blur.AdjointMixed(data, shares, scene);

    public void Precondition(float[] scene, float shift) => blur.Precondition(scene, shift);

    public void Precondition(float[] scene, Transfer how) => ((IFrameOperator)blur).Precondition(scene, how);

    public float[] Crop(float[] scene) => blur.Crop(scene);

    public float[] Extend(float[] data) => blur.Extend(data);
}
