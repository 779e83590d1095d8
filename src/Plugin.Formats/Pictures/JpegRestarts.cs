namespace Faint.Formats.Pictures;

/// <summary>
/// ImageSharp 2.1 counts blocks towards the next restart marker across the end of a scan, and so garbles the scans that follow. It
/// starts afresh where the interval is stated, so it is given a copy that states it before every scan.
/// </summary>
internal static class JpegRestarts
{
    /// <summary>Null if the file has no such scan.</summary>
    public static Scratch? Restate(Stream file)
    {
        List<(long Position, byte[] Segment)> insertions = [];
        byte[] interval = [0, 0];
        int scans = 0;
        foreach (var (marker, body) in JpegSegments.Of(file))
        {
            if (marker == JpegSegments.RestartInterval && body.Length == interval.Length)
                interval = body;
            else if (marker == JpegSegments.Scan && scans++ > 0 && interval is not [0, 0])
                insertions.Add((file.Position - body.Length - JpegSegments.HeadBytes, [0xff, JpegSegments.RestartInterval, 0, 4, .. interval]));
        }

        if (insertions.Count == 0)
            return null;
        var copy = new Scratch();
        var block = new byte[1 << 16];
        file.Position = 0;
        foreach (var (position, segment) in insertions.Append((file.Length, [])))
        {
            while (file.Position < position)
            {
                Span<byte> part = block.AsSpan(0, (int)Math.Min(block.Length, position - file.Position));
                file.ReadExactly(part);
                copy.Write(copy.Stream.Length, part);
            }

            copy.Write(copy.Stream.Length, segment);
        }

        return copy;
    }
}
