using Faint.Bregman.Torch.Scenes;

namespace Faint.Bregman.Torch.Training;

/// <summary>The data terms of a batch of patches, each of which goes on past its edges by repeating or as its mirror image.</summary>
internal sealed class PatchData
{
    private readonly int side, margin;
    private readonly Tensor transfer, extension, counts, weights;

    public PatchData(IReadOnlyList<BlurredFrame> frames, int side)
    {
        (this.side, margin) = (side, frames.Any(frame => frame.IsMirrored) ? RandomKernels.Radius : 0);
        int wide = side + 2 * margin;
        transfer = fft.rfft2(frames.Batch(wide, frame => frame.WrappedKernel(wide)));
        long[] sources = [.. frames.SelectMany(frame => Enumerable.Range(-margin, wide)
            .Select(at => (long)(frame.IsMirrored ? MirroredBlur.Source(at, side) : Operators.Kernel.Modulo(at, side))))];
        extension = eye(side).index_select(0, tensor(sources)).view(frames.Count, 1, wide, side);
        (counts, weights) = (frames.Batch(side, frame => frame.Problem.Data.Counts), frames.Batch(side, frame => frame.Problem.Data.Weights));
        (Floor, Peak) = (frames.Batch(side, frame => frame.Problem.Floor), frames.Batch(1, frame => [frame.Peak]));
        (Truth, Scored) = (frames.Batch(side, frame => frame.Truth), frames.Batch(side, frame => frame.Scored));
    }

    public Tensor Floor { get; }

    public Tensor Peak { get; }

    public Tensor Truth { get; }

    public Tensor Scored { get; }

    /// <summary>The gradient of the Poisson term at scenes in counts.</summary>
    public Tensor Slope(Tensor scenes) => Adjoint(weights - counts / (Blur(scenes).clamp_min(0) + Floor));

    /// <summary>The same with some light added to the data and to their mean.</summary>
    public Tensor Slope(Tensor scenes, Tensor light) => Adjoint(weights - (counts + weights * light) / (Blur(scenes).clamp_min(0) + Floor + light));

    private Tensor Blur(Tensor scenes) => margin == 0 ? scenes.Filter(transfer)
        : extension.matmul(scenes).matmul(extension.mT).Filter(transfer).narrow(2, margin, side).narrow(3, margin, side);

    private Tensor Adjoint(Tensor data) => margin == 0 ? data.Filter(transfer.conj_physical())
        : extension.mT.matmul(nn.functional.pad(data, [margin, margin, margin, margin]).Filter(transfer.conj_physical())).matmul(extension);
}
