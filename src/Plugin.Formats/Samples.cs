using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;

namespace Faint.Formats;

internal enum SampleKind
{
    Unsigned,
    Signed,
    Float,
}

/// <summary>How numbers are stored: the value is Zero + Scale · stored, and a stored Blank is missing.</summary>
internal sealed record Samples(SampleKind Kind, int Bits, bool BigEndian)
{
    public double Scale { get; init; } = 1;

    public double Zero { get; init; }

    public long? Blank { get; init; }

    /// <summary>If set, only this word of each unscaled integer is decoded, counted from the lowest. See <see cref="WideIntegers"/>.</summary>
    public int? Word { get; init; }

    /// <summary>If set, it is told of the numbers that float32 cannot hold.</summary>
    public LostDigits? Losses { get; init; }

    public int Bytes => Bits / 8;

    public bool IsKnown => Bits is 16 or 32 or 64 || (Bits == 8 && Kind != SampleKind.Float);

    public int? IntegerBits => Kind == SampleKind.Float ? null : Bits;

    /// <summary>Puts each number's bytes in the other order, if the stored order is not this machine's.</summary>
    public void Swap(Span<byte> data)
    {
        if (BigEndian != BitConverter.IsLittleEndian)
            return;
        if (Bits == 16)
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, short>(data), MemoryMarshal.Cast<byte, short>(data));
        else if (Bits == 32)
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, int>(data), MemoryMarshal.Cast<byte, int>(data));
        else if (Bits == 64)
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, long>(data), MemoryMarshal.Cast<byte, long>(data));
    }

    /// <summary>Fills the values from every stride-th number of the data, which it leaves in this machine's byte order.</summary>
    public void Decode(Span<byte> data, Span<float> values, int stride = 1)
    {
        Swap(data);
        switch (Kind, Bits)
        {
            case (SampleKind.Unsigned, 8): Decode<byte>(data, values, stride); break;
            case (SampleKind.Unsigned, 16): Decode<ushort>(data, values, stride); break;
            case (SampleKind.Unsigned, 32): Decode<uint>(data, values, stride); break;
            case (SampleKind.Unsigned, 64): Decode<ulong>(data, values, stride); break;
            case (SampleKind.Signed, 8): Decode<sbyte>(data, values, stride); break;
            case (SampleKind.Signed, 16): Decode<short>(data, values, stride); break;
            case (SampleKind.Signed, 32): Decode<int>(data, values, stride); break;
            case (SampleKind.Signed, 64): Decode<long>(data, values, stride); break;
            case (SampleKind.Float, 16): Decode<Half>(data, values, stride); break;
            case (SampleKind.Float, 32): Decode<float>(data, values, stride); break;
            default: Decode<double>(data, values, stride); break;
        }
    }

    /// <summary>Reads a plane that lies whole and uncompressed at one place in a stream.</summary>
    public float[] ReadPlane(Stream stream, long position, int width, int height)
    {
        var plane = new float[width * height];
        var row = new byte[checked(width * Bytes)];
        lock (stream)
        {
            stream.Position = position;
            for (int y = 0; y < height; y++)
            {
                stream.ReadExactly(row);
                Decode(row, plane.AsSpan(y * width, width));
            }
        }

        return plane;
    }

    private void Decode<T>(Span<byte> data, Span<float> values, int stride)
        where T : struct, INumber<T>
    {
        Span<T> stored = MemoryMarshal.Cast<byte, T>(data);

        if (Word is int word)
        {
            long zero = long.CreateTruncating((Int128)Zero);
            for (int i = 0; i < values.Length; i++)
                values[i] = unchecked((ushort)((long.CreateTruncating(stored[i * stride]) + zero) >> (word * WideIntegers.WordBits)));
            return;
        }

        // A double cannot hold an unsigned 64-bit value before its offset is taken off.
        bool offsetLong = typeof(T) == typeof(long) && Zero == -(double)long.MinValue && Scale == 1;
        bool blanks = Blank is not null && Kind != SampleKind.Float;
        for (int i = 0; i < values.Length; i++)
        {
            T value = stored[i * stride];
            values[i] = blanks && long.CreateTruncating(value) == Blank ? float.NaN
                : offsetLong ? (ulong)(long.CreateTruncating(value) ^ long.MinValue)
                : (float)(Zero + Scale * double.CreateTruncating(value));
        }

        if (Losses is not null && (Kind == SampleKind.Float ? Bits > 32 || Scale != 1 : Bits > 16 || Scale != 1))
            FindLosses<T>(Losses, stored, values, stride);
    }

    private void FindLosses<T>(LostDigits losses, Span<T> stored, Span<float> values, int stride)
        where T : struct, INumber<T>
    {
        bool isWhole = Kind != SampleKind.Float && Scale == 1 && double.IsInteger(Zero);
        for (int i = 0; i < values.Length; i++)
        {
            if (values[i] == 0 || float.IsInfinity(values[i]))
                losses.CheckRange(isWhole && values[i] == 0 ? 0 : Zero + Scale * double.CreateTruncating(stored[i * stride]), values[i]);
            else if (isWhole && Math.Abs(values[i]) >= WideIntegers.FirstInexact)
                losses.CheckInteger(Int128.CreateTruncating(stored[i * stride]) + (Int128)Zero, values[i]);
        }
    }
}
