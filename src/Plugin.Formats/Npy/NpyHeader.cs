using System.Buffers.Binary;
using System.Text;
using System.Text.RegularExpressions;

namespace Faint.Formats.Npy;

/// <summary>What stands before an array's values. It is a Python literal, which is matched here and never evaluated.</summary>
internal sealed partial record NpyHeader(string Type, bool IsFortranOrder, IReadOnlyList<long> Shape, long DataStart)
{
    private const int Alignment = 64, LongestText = 1 << 20;

    public static ReadOnlySpan<byte> Signature => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    /// <summary>Null where no array starts at that place.</summary>
    public static NpyHeader? Read(Stream stream, long position)
    {
        Span<byte> start = stackalloc byte[12];
        stream.Position = position;
        if (stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false) < start.Length || !start.StartsWith(Signature))
            return null;
        var (textStart, length) = start[6] switch
        {
            1 => (position + 10, BinaryPrimitives.ReadUInt16LittleEndian(start[8..])),
            2 or 3 => (position + 12, BinaryPrimitives.ReadUInt32LittleEndian(start[8..])),
            var version => throw new BadInputException($"it is in version {version} of the .npy format; save it again with numpy.save"),
        };
        if (length > LongestText)
            throw Faults.Damaged($"its header is given as {length} bytes");
        var bytes = new byte[length];
        stream.Position = textStart;
        stream.ReadExactly(bytes);
        return Parse(Encoding.Latin1.GetString(bytes), textStart + length);
    }

    public static void Write(Stream stream, string type, IReadOnlyList<long> shape)
    {
        string text = $"{{'descr': '{type}', 'fortran_order': False, 'shape': ({string.Join(", ", shape)}), }}";
        int before = Signature.Length + 4, length = (before + text.Length + Alignment) / Alignment * Alignment - before;
        stream.Write([.. Signature, 1, 0, (byte)length, (byte)(length >> 8), .. Encoding.ASCII.GetBytes(text.PadRight(length - 1) + "\n")]);
    }

    private static NpyHeader Parse(string text, long dataStart)
    {
        Match type = TypeField().Match(text), order = OrderField().Match(text), shape = ShapeField().Match(text);
        if (!type.Success || !order.Success || !shape.Success)
            throw Faults.Damaged("its header lacks the type, the order or the shape");
        if (!type.Groups[1].Success)
            throw new BadInputException("it holds records with named fields; save the one field that is the image, as with array['name']");
        long[] lengths = [.. shape.Groups[1].Captures.Select(digits => long.Parse(digits.Value, System.Globalization.CultureInfo.InvariantCulture))];
        return new NpyHeader(type.Groups[1].Value, order.Groups[1].Value == "True", lengths, dataStart);
    }

    [GeneratedRegex("""['"]descr['"]\s*:\s*(?:['"]([^'"]{1,40})['"]|\[)""")]
    private static partial Regex TypeField();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex OrderField();

    // Python 2 ended a long integer with L.
    [GeneratedRegex("""['"]shape['"]\s*:\s*\((?>\s*([0-9]{1,18})L?\s*(?:,|(?=\))))*\s*\)""")]
    private static partial Regex ShapeField();
}
