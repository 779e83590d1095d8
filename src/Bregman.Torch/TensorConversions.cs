using System.Runtime.InteropServices;
using Faint.Bregman.Models;

namespace Faint.Bregman.Torch;

internal static class TensorConversions
{
    public static Tensor ToTensor(this TensorData data) => tensor(data.Values, Array.ConvertAll(data.Shape, size => (long)size)).clone();

    public static TensorData ToData(this Tensor tensor)
    {
        using Tensor detached = tensor.detach(), dense = detached.contiguous();
        return new TensorData(Array.ConvertAll(dense.shape, size => (int)size), MemoryMarshal.Cast<byte, float>(dense.bytes).ToArray());
    }

    /// <summary>Square grey patches as one batch.</summary>
    public static Tensor Batch<T>(this IReadOnlyList<T> items, int side, Func<T, float[]> select) =>
        tensor(items.SelectMany(select).ToArray(), [items.Count, 1, side, side]);
}
