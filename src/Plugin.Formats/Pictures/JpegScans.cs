namespace Faint.Formats.Pictures;

/// <summary>Checks that a JPEG's scans hold every bit of every block. Its decoders fill in what is missing, and say nothing.</summary>
internal sealed class JpegScans
{
    private const int LastCoefficient = JpegLayout.BlockValues - 1, AcTables = 16;

    private readonly Dictionary<int, HuffmanTable> tables = [];
    private readonly Dictionary<int, ulong[]> masks = [];

    // For each component, a bit for each coefficient whose lowest bit has been sent.
    private ulong[] finished = [];
    private JpegLayout? layout;
    private int restartInterval;
    private bool hasEnd;

    public static void CheckFile(Stream stream)
    {
        var scans = new JpegScans();
        scans.Read(stream);
        scans.CheckFinished(0);
        if (!scans.hasEnd)
            throw new EndOfStreamException();
    }

    /// <summary>For a strip or tile of a TIFF, which must have so many rows, and whose tables may be kept apart.</summary>
    public static void CheckPiece(byte[] tables, byte[] piece, int rows)
    {
        var scans = new JpegScans();
        scans.Read(new MemoryStream(tables));
        scans.Read(new MemoryStream(piece));
        scans.CheckFinished(rows);
    }

    private void CheckFinished(int rows)
    {
        if (layout is null || layout.Height < rows || Array.Exists(finished, coefficients => coefficients != ulong.MaxValue))
            throw Faults.MissingRows();
    }

    private void Read(Stream stream)
    {
        foreach (var (marker, body) in JpegSegments.Of(stream))
        {
            hasEnd = marker == JpegSegments.End;
            if (marker == JpegSegments.Huffman)
                ReadTables(body);
            else if (marker == JpegSegments.RestartInterval && body is [var high, var low, ..])
                restartInterval = high << 8 | low;
            else if (marker == JpegSegments.Scan)
                ReadScan(body, stream);
            else if (layout is null && (layout = JpegLayout.Of(marker, body, stream.Length)) is not null)
                finished = new ulong[layout.Components.Length];
        }
    }

    private void ReadTables(ReadOnlySpan<byte> body)
    {
        const int Head = 1 + HuffmanTable.LongestCode;
        while (body.Length >= Head)
        {
            byte[] counts = body[1..Head].ToArray();
            int end = Head + counts.Sum(count => count);
            tables[body[0]] = end <= body.Length ? new(counts, body[Head..end].ToArray()) : throw Faults.Damaged("a Huffman table ends early");
            body = body[end..];
        }
    }

    private void ReadScan(byte[] header, Stream stream)
    {
        if (layout is null || header is not [> 0 and var count, ..] || header.Length < 4 + 2 * count)
            throw Faults.Damaged("a scan has no header");

        // Some cameras write nonsense for the band of a sequential scan.
        byte[] band = layout.IsProgressive ? header[(1 + 2 * count)..] : [0, LastCoefficient, 0];
        int first = band[0], last = band[1];
        if (first > last || last > LastCoefficient || (layout.IsProgressive && last > 0 && (first == 0 || count > 1)))
            throw Faults.Damaged("a scan has an impossible band");
        List<int> places = [];
        for (int i = 0; i < count; i++)
            places.Add(PlaceOf(header[1 + 2 * i], places));
        (HuffmanTable? Dc, HuffmanTable? Ac)[] blocks = [..
            from part in places.Index()
            let component = layout.Components[part.Item]
            let choice = header[2 + 2 * part.Index]
            from block in Enumerable.Range(0, count == 1 ? 1 : component.Across * component.Down)
            select (tables.GetValueOrDefault(choice >> 4), tables.GetValueOrDefault(AcTables + (choice & 15)))];
        int units = count == 1 ? layout.BlocksOf(layout.Components[places[0]]) : layout.Units;
        ulong[]? known = first == 0 ? null : masks[places[0]] = masks.GetValueOrDefault(places[0]) ?? new ulong[units];
        PassUnits(new JpegScan(new JpegBits(stream), first, last, refines: band[2] >> 4 > 0), units, blocks, known);
        if ((band[2] & 15) == 0)
            places.ForEach(place => finished[place] |= ulong.MaxValue >> (LastCoefficient - last + first) << first);
    }

    // Some programs give two components one number, and mean them in their order.
    private int PlaceOf(int id, List<int> taken) =>
        Enumerable.Range(0, finished.Length).Except(taken).FirstOrDefault(place => layout!.Components[place].Id == id, -1) is >= 0 and var found
            ? found
            : throw Faults.Damaged("a scan names a colour that the picture lacks");

    private void PassUnits(JpegScan scan, int units, (HuffmanTable? Dc, HuffmanTable? Ac)[] blocks, ulong[]? known)
    {
        ulong unused = 0;
        for (int unit = 0; unit < units; unit++)
        {
            if (unit > 0 && restartInterval > 0 && unit % restartInterval == 0)
                scan.Restart(unit / restartInterval - 1);
            foreach (var (dc, ac) in blocks)
                scan.PassBlock(dc, ac, ref known is null ? ref unused : ref known[unit]);
        }
    }
}
