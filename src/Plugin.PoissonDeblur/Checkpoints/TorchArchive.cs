using System.IO.Compression;
using System.Runtime.InteropServices;
using Faint.Bregman.Models;

namespace Faint.PoissonDeblur.Checkpoints;

/// <summary>What torch.save has written since PyTorch 1.6: a zip file with a pickle, and the tensors' storages beside it.</summary>
internal sealed class TorchArchive : IDisposable
{
    private const int LargestPickle = 64 << 20;
    private readonly ZipArchive zip;
    private readonly string folder;
    private long allowance = 1L << 30;

    public TorchArchive(Stream stream)
    {
        if (stream.ReadByte() == 0x80)
            throw new InvalidDataException("it is a bare pickle, as PyTorch wrote before 1.6, and must be saved again with a later one");
        stream.Position = 0;
        try
        {
            zip = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        }
        catch (InvalidDataException fault)
        {
            throw new InvalidDataException("it is truncated, or is not a file that torch.save wrote", fault);
        }

        string pickle = zip.Entries.FirstOrDefault(entry => entry.Name == "data.pkl")?.FullName
            ?? throw new InvalidDataException("it holds no data.pkl");
        folder = pickle[..^"data.pkl".Length];
        if (zip.GetEntry(folder + "byteorder") is not null && Bytes("byteorder", 16).AsSpan().StartsWith("big"u8))
            throw new InvalidDataException("it was saved on a big-endian machine");
        Root = Pickle.Read(Bytes("data.pkl", LargestPickle));
    }

    public object? Root { get; }

    public TensorData Tensor(string name, object? description)
    {
        if (description is not Call { Function: Global("torch._utils", "_rebuild_tensor_v2"), Arguments: object?[] arguments }
            || arguments is not [Persistent { Id: object?[] and ["storage", Global(_, string type), string key, ..] }, long offset, object?[] sizes,
                object?[] steps, ..]
            || sizes.Length > 4 || steps.Length != sizes.Length || !sizes.Concat(steps).Append(offset).All(value => value is >= 0L and < 1L << 28))
        {
            throw new InvalidDataException($"its entry {name} is not a tensor");
        }

        if (type != "FloatStorage")
            throw new InvalidDataException($"its tensor {name} is not float32");
        int[] shape = [.. sizes.Cast<long>().Select(size => (int)size)];
        long[] strides = [.. steps.Cast<long>()];
        Span<float> storage = MemoryMarshal.Cast<byte, float>(Bytes("data/" + key, int.MaxValue).AsSpan());
        double count = shape.Aggregate(1.0, (product, size) => product * size);
        if (count > storage.Length || offset + shape.Zip(strides, (size, stride) => (size - 1.0) * stride).Sum() >= storage.Length)
            throw new InvalidDataException($"its tensor {name} reaches past its storage");
        var values = new float[(int)count];
        for (int i = 0; i < values.Length; i++)
        {
            long at = offset;
            for (int axis = shape.Length - 1, rest = i; axis >= 0; rest /= shape[axis--])
                at += rest % shape[axis] * strides[axis];
            values[i] = storage[(int)at];
        }

        return new TensorData(shape, values);
    }

    public void Dispose() => zip.Dispose();

    private byte[] Bytes(string name, int most)
    {
        ZipArchiveEntry entry = zip.GetEntry(folder + name) ?? throw new InvalidDataException($"it lacks its part {name}");
        if ((ulong)entry.Length > (ulong)Math.Min(most, allowance))
            throw new InvalidDataException($"its part {name} passes the limits of 64 MB for the pickle and 1 GB in all");
        allowance -= entry.Length;
        using Stream stream = entry.Open();
        var bytes = new byte[entry.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
