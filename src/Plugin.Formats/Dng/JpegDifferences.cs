namespace Faint.Formats.Dng;

/// <summary>A Huffman table, as the length of the code and of the difference behind it, for each value of the next <c>Bits</c> bits.</summary>
internal sealed record DifferenceTable(int Bits, (byte CodeLength, byte Size)[] Entries)
{
    private const int LongestCode = 16;

    /// <summary>Takes one table off the start of a DHT segment.</summary>
    public static DifferenceTable Read(ref ReadOnlySpan<byte> segment)
    {
        if (segment.Length <= LongestCode)
            throw Faulty();
        ReadOnlySpan<byte> counts = segment.Slice(1, LongestCode).TrimEnd((byte)0);
        segment = segment[(1 + LongestCode)..];
        var entries = new (byte, byte)[1 << counts.Length];
        for (int length = 1, code = 0; length <= counts.Length; length++)
        {
            for (int i = 0, span = entries.Length >> length; i < counts[length - 1]; i++, code += span)
            {
                if (segment.IsEmpty || code + span > entries.Length)
                    throw Faulty();
                Array.Fill(entries, ((byte)length, segment[0]), code, span);
                segment = segment[1..];
            }
        }

        return new DifferenceTable(counts.Length, entries);

        static BadInputException Faulty() => Faults.Damaged("a JPEG strip or tile has a faulty Huffman table");
    }
}

/// <summary>The markers of a lossless JPEG, and the differences that are coded between them.</summary>
internal sealed class JpegDifferences(Stream packed)
{
    private const int Escape = 0xff, FirstRestart = 0xd0, Restarts = 8, WidestSize = 16, None = 0;
    private ulong held;
    private int heldBits, marker, restarts;

    public int NextMarker()
    {
        while (marker == None)
            _ = NextByte();
        int found = marker;
        marker = None;
        heldBits = 0;
        return found >= 0 ? found : throw EndsEarly();
    }

    /// <summary>What follows a marker, without its length.</summary>
    public byte[] Segment()
    {
        var body = new byte[Math.Max((packed.ReadByte() << 8 | packed.ReadByte()) - 2, 0)];
        return packed.ReadAtLeast(body, body.Length, throwOnEndOfStream: false) == body.Length ? body : throw EndsEarly();
    }

    public void Restart()
    {
        if (NextMarker() != FirstRestart + restarts++ % Restarts)
            throw Faults.Damaged("a JPEG strip or tile has lost a restart interval");
    }

    public int Next(DifferenceTable table)
    {
        for (int value; heldBits < 2 * WidestSize && (value = NextByte()) >= 0; heldBits += 8)
            held = held << 8 | (uint)value;
        var (length, size) = table.Entries[Peek(table.Bits)];
        if (length == 0 || size > WidestSize)
            throw Faults.Damaged("a JPEG strip or tile holds an unknown code");
        _ = Take(length);

        // The widest size has only one difference, and no bits. In the others, a first bit of 0 marks a negative one.
        if (size is 0 or WidestSize)
            return size == 0 ? 0 : 1 << (WidestSize - 1);
        int bits = Take(size);
        return bits >> (size - 1) == 1 ? bits : bits - (1 << size) + 1;
    }

    private static BadInputException EndsEarly() => Faults.Damaged("a strip or tile ends early");

    private int Peek(int bits) => (int)(heldBits >= bits ? held >> (heldBits - bits) : held << (bits - heldBits)) & ((1 << bits) - 1);

    private int Take(int bits)
    {
        int value = bits <= heldBits ? Peek(bits) : throw EndsEarly();
        heldBits -= bits;
        return value;
    }

    // Negative at a marker and at the end.
    private int NextByte()
    {
        if (marker != None)
            return -1;
        int value = packed.ReadByte(), after = value;
        while (after == Escape)
            after = packed.ReadByte();
        marker = value is Escape or < 0 ? after : None;
        return marker == None ? value : -1;
    }
}
