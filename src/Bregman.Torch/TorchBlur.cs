using Faint.Bregman.Numerics;
using Faint.Bregman.Operators;

namespace Faint.Bregman.Torch;

/// <summary>A <see cref="Blur"/> on the device, for tensors [channel, y, x]. Make and call it inside a dispose scope.</summary>
internal sealed class TorchBlur
{
    private readonly Blur blur;
    private readonly Tensor[] sources;
    private readonly Tensor transfer;
    private readonly long[] grid, transformed;

    public TorchBlur(Blur blur)
    {
        (this.blur, grid) = (blur, Array.ConvertAll(blur.Axes, axis => (long)axis.Source.Length));
        sources = Array.ConvertAll(blur.Axes, axis => tensor(Array.ConvertAll(axis.Source, source => (long)source)));
        bool deep = blur.Kernels[0].Depth > 1;
        int layers = deep ? (int)grid[0] : blur.Kernels.Count, height = (int)grid[1], width = (int)grid[2];
        var drawn = new float[layers * height * width];
        foreach (var (channel, kernel) in blur.Kernels.Index())
        {
            for (int slice = 0; slice < kernel.Depth; slice++)
            {
                int layer = deep ? Kernel.Modulo(slice - kernel.CentreZ, layers) : channel;
                kernel.Wrap(width, height, (x, y, value) => drawn[(layer * height + y) * width + x] += value, slice);
            }
        }

        transformed = deep ? [0, 1, 2] : [1, 2];
        transfer = fft.rfftn(tensor(drawn, [layers, height, width]), dim: transformed);
    }

    public static long[] Sizes(Shape shape) => [shape.Channels, shape.Height, shape.Width];

    public Tensor Apply(Tensor scene) =>
        Window(Filter(scene.index_select(0, sources[0]).index_select(1, sources[1]).index_select(2, sources[2]), transfer), blur.Data);

    public Tensor Adjoint(Tensor data)
    {
        Tensor folded = Filter(Embed(data, blur.Data), transfer.conj());
        for (int axis = 0; axis < 3; axis++)
        {
            long[] shape = folded.shape;
            shape[axis] = Sizes(blur.Scene)[axis];
            folded = zeros(shape).index_add(axis, sources[axis], folded, 1);
        }

        return folded;
    }

    /// <summary>The spectrum that <see cref="Precondition"/> takes. A knee counts only the frequencies within a plane.</summary>
    public Tensor Preconditioner(Transfer how)
    {
        Tensor squares = Squares(grid[1], grid[1]).unsqueeze(1) + Squares(grid[2] / 2 + 1, grid[2]);
        Tensor held = how.Knee > 0 ? (squares + Transfer.LeastShift * how.Knee * how.Knee) / (squares + how.Knee * how.Knee) : ones_like(squares);
        return (transfer.abs().square() + held * how.Shift.GetValueOrDefault()).reciprocal();

        static Tensor Squares(long count, long length) =>
            tensor(Enumerable.Range(0, (int)count).Select(index => FourierGrid.SquaredFrequency(index, (int)length)).ToArray());
    }

    public Tensor Precondition(Tensor scene, Tensor by) => Window(Filter(Embed(scene, blur.Scene), by), blur.Scene);

    private Tensor Filter(Tensor image, Tensor by) => fft.irfftn(fft.rfftn(image, dim: transformed) * by, grid[^transformed.Length..], transformed);

    private Tensor Embed(Tensor image, Shape shape)
    {
        Tensor whole = zeros(grid);
        Window(whole, shape).copy_(image);
        return whole;
    }

    // Where an image of the data's shape, or of the scene's, lies in the grid.
    private Tensor Window(Tensor whole, Shape shape) => Enumerable.Range(0, 3).Aggregate(whole, (part, axis) =>
        part.narrow(axis, blur.Axes[axis].SceneStart + (Sizes(blur.Scene)[axis] - Sizes(shape)[axis]) / 2, Sizes(shape)[axis]));
}
