using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace Faint.Bregman.Models;

internal sealed record TensorData(int[] Shape, float[] Values);

/// <summary>A safetensors file of float32 tensors: a length, a JSON header, then the values. Reading runs no code.</summary>
internal sealed record Safetensors(IReadOnlyDictionary<string, string> Metadata, IReadOnlyDictionary<string, TensorData> Tensors)
{
    private const int LargestHeader = 4 << 20, LargestFile = 1 << 30;
    private const string MetadataKey = "__metadata__";

    /// <exception cref="InvalidDataException">The file is damaged, or is not safetensors.</exception>
    public static Safetensors Read(Stream stream)
    {
        if (stream.Length is < 10 or > LargestFile)
            throw new InvalidDataException("it is not a safetensors file of at most 1 GB");
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        ulong length = BinaryPrimitives.ReadUInt64LittleEndian(bytes);
        if (length > LargestHeader || bytes[8] != '{')
            throw new InvalidDataException("it is not a safetensors file");
        if ((int)length > bytes.Length - 8)
            throw new InvalidDataException("it is truncated");
        try
        {
            using var header = JsonDocument.Parse(bytes.AsMemory(8, (int)length));
            return Parse(header.RootElement, bytes.AsSpan(8 + (int)length));
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException or KeyNotFoundException
            or FormatException or OverflowException or IndexOutOfRangeException)
        {
            throw new InvalidDataException("its header is damaged", fault);
        }
    }

    public void Write(Stream stream)
    {
        var tensors = Tensors.OrderBy(pair => pair.Key, StringComparer.Ordinal).ToList();
        var entries = new Dictionary<string, object> { [MetadataKey] = Metadata };
        long end = 0;
        foreach (var (name, tensor) in tensors)
            entries[name] = new { dtype = "F32", shape = tensor.Shape, data_offsets = new[] { end, end += 4L * tensor.Values.Length } };

        byte[] header = JsonSerializer.SerializeToUtf8Bytes(entries);
        byte[] padding = [.. Enumerable.Repeat((byte)' ', -header.Length & 7)];
        Span<byte> length = stackalloc byte[8];
        BinaryPrimitives.WriteInt64LittleEndian(length, header.Length + padding.Length);
        stream.Write(length);
        stream.Write(header);
        stream.Write(padding);
        foreach (var (_, tensor) in tensors)
            stream.Write(MemoryMarshal.AsBytes(tensor.Values.AsSpan()));
    }

    private static Safetensors Parse(JsonElement header, ReadOnlySpan<byte> data)
    {
        var metadata = new Dictionary<string, string>();
        var tensors = new Dictionary<string, TensorData>();
        long unclaimed = data.Length;
        foreach (JsonProperty entry in header.EnumerateObject())
        {
            if (entry.Name == MetadataKey)
            {
                foreach (JsonProperty item in entry.Value.EnumerateObject())
                    metadata[item.Name] = item.Value.GetString() ?? "";
                continue;
            }

            if (entry.Value.GetProperty("dtype").GetString() != "F32")
                throw new InvalidDataException($"its tensor {entry.Name} is not float32");
            int[] shape = [.. entry.Value.GetProperty("shape").EnumerateArray().Select(size => size.GetInt32())];
            JsonElement offsets = entry.Value.GetProperty("data_offsets");
            int start = offsets[0].GetInt32(), end = offsets[1].GetInt32();
            if (start < 0 || shape.Any(size => size < 0) || (long)end - start != shape.Aggregate(4L, (n, size) => checked(n * size)))
                throw new InvalidDataException($"its tensor {entry.Name} does not have the size of its shape");
            if (end > data.Length || (unclaimed -= end - start) < 0)
                throw new InvalidDataException("it is truncated");
            tensors[entry.Name] = new TensorData(shape, MemoryMarshal.Cast<byte, float>(data[start..end]).ToArray());
        }

        return new Safetensors(metadata, tensors);
    }
}
