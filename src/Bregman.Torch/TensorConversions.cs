using System.Runtime.InteropServices;
using Faint.Bregman.Models;

namespace Faint.Bregman.Torch;

internal static class TensorConversions
{
    public static Tensor ToTensor(this TensorData data) => tensor(data.Values, Array.ConvertAll(data.Shape, size => (long)size)).clone();

    public static TensorData ToData(this Tensor tensor)
    {
        using Tensor detached = tensor.detach(), local = detached.cpu(), dense = local.contiguous();
        return new TensorData(Array.ConvertAll(dense.shape, size => (int)size), MemoryMarshal.Cast<byte, float>(dense.bytes).ToArray());
    }

    /// <summary>Square patches as one batch. With a side of 1, a few numbers for each item.</summary>
    public static Tensor Batch<T>(this IReadOnlyList<T> items, int side, Func<T, float[]> select)
    {
        float[] values = [.. items.SelectMany(select)];
        return tensor(values, [items.Count, values.Length / (items.Count * side * side), side, side]);
    }

    /// <summary>Multiplies each image's spectrum by a transfer function.</summary>
    public static Tensor Filter(this Tensor images, Tensor transfer) => fft.irfft2(fft.rfft2(images) * transfer, images.shape[2..]);
}
