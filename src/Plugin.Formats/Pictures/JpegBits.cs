namespace Faint.Formats.Pictures;

/// <summary>A Huffman table of ITU T.81, annex C: how many codes have each length from 1 to 16, and their symbols in order.</summary>
internal sealed record HuffmanTable(byte[] Counts, byte[] Symbols)
{
    public const int LongestCode = 16;
}

/// <summary>The coded bits of a scan, up to its next marker.</summary>
internal sealed class JpegBits(Stream stream)
{
    private int held, heldBits;

    public int Take(int count)
    {
        for (; heldBits < count; heldBits += 8)
            held = held << 8 | NextByte();
        heldBits -= count;
        return held >> heldBits & ((1 << count) - 1);
    }

    public int Decode(HuffmanTable table)
    {
        // The codes of one length are consecutive, so only the distance past the first of them is kept.
        for (int length = 0, distance = 0, shorter = 0; length < HuffmanTable.LongestCode; length++)
        {
            distance = distance << 1 | Take(1);
            int count = table.Counts[length];
            if (distance < count)
                return table.Symbols[shorter + distance];
            distance -= count;
            shorter += count;
        }

        throw Faults.Damaged("its compressed pixels cannot be unpacked");
    }

    /// <summary>Passes the restart marker with this number. Any other means that an interval was lost.</summary>
    public void Restart(int number)
    {
        heldBits = 0;
        if (JpegSegments.NextMarker(stream) != JpegSegments.FirstRestart + number % 8)
            throw Faults.MissingRows();
    }

    // A byte of 0xff is followed by 0, or else starts a marker.
    private int NextByte()
    {
        int value = stream.ReadByte(), next = value;
        while (next == 0xff)
            next = stream.ReadByte();
        return value < 0 || (value == 0xff && next != 0) ? throw Faults.MissingRows() : value;
    }
}
