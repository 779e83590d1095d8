namespace Faint.Formats.Pictures;

/// <summary>The markers of a JPEG, as in ITU T.81, annex B.</summary>
internal static class JpegSegments
{
    public const byte Huffman = 0xc4, FirstRestart = 0xd0, Start = 0xd8, End = 0xd9, Scan = 0xda, RestartInterval = 0xdd, Comment = 0xfe;

    /// <summary>A segment's marker and length.</summary>
    public const int HeadBytes = 4;

    private const byte Lowest = 0xc0;

    /// <summary>
    /// Each segment up to the end marker, which comes last if the file has one. A caller may read on past a segment's end. Segments
    /// are skipped by their lengths, since a thumbnail has an end of its own.
    /// </summary>
    public static IEnumerable<(int Marker, byte[] Body)> Of(Stream stream)
    {
        stream.Position = 0;
        for (int marker = NextMarker(stream); marker >= 0; marker = NextMarker(stream))
        {
            if (marker == End)
            {
                yield return (End, []);
                yield break;
            }

            if (marker is < Lowest or (>= FirstRestart and <= Start))
                continue;
            var length = new byte[sizeof(ushort)];
            stream.ReadExactly(length);
            var body = new byte[Math.Max((length[0] << 8 | length[1]) - length.Length, 0)];
            stream.ReadExactly(body);
            yield return (marker, body);
        }
    }

    /// <summary>Passes over coded data and padding. It is negative at the end of the stream.</summary>
    public static int NextMarker(Stream stream)
    {
        int previous = 0, value = stream.ReadByte();
        for (; value >= 0 && (previous != 0xff || value is 0 or 0xff); value = stream.ReadByte())
            previous = value;
        return value;
    }
}
