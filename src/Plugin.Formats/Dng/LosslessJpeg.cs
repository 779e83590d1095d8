using System.Buffers.Binary;

namespace Faint.Formats.Dng;

/// <summary>
/// The lossless process of JPEG (T.81, annex H), as 16-bit samples in the given byte order. A DNG's tile has as many samples as its
/// JPEG, but the two need not have the same rows or components, so this is a plain run of samples.
/// </summary>
internal sealed class LosslessJpeg : OneWayStream
{
    private const int Start = 0xd8, Huffman = 0xc4, LosslessFrame = 0xc3, RestartInterval = 0xdd, Scan = 0xda;

    private readonly JpegDifferences differences;
    private readonly DifferenceTable?[] tables = new DifferenceTable?[4];
    private readonly bool bigEndian;
    private DifferenceTable[] tableOf = [];
    private ushort[] line = [], above = [];
    private int precision, width, linesLeft, components, predictor, shift, interval, sinceRestart, given;

    public LosslessJpeg(Stream packed, long samples, bool bigEndian)
    {
        this.bigEndian = bigEndian;
        differences = new JpegDifferences(packed);
        if (differences.NextMarker() != Start)
            throw Faults.Damaged("a JPEG strip or tile lacks its signature");
        while (tableOf.Length == 0)
            ReadSegment(differences.NextMarker(), differences.Segment());
        if ((long)width * components > samples)
            throw Faults.Damaged("a JPEG is larger than its strip or tile");
        line = new ushort[width * components];
        above = new ushort[line.Length];
        given = line.Length;
    }

    public override int Read(Span<byte> buffer)
    {
        int filled = 0;
        for (; filled + 1 < buffer.Length && (given < line.Length || NextLine()); filled += 2)
        {
            var sample = (ushort)(line[given++] << shift);
            BinaryPrimitives.WriteUInt16LittleEndian(buffer[filled..], bigEndian ? BinaryPrimitives.ReverseEndianness(sample) : sample);
        }

        return filled;
    }

    private static BadInputException Unread(string what) => new($"its JPEG compression {what}, which is not read; save it uncompressed");

    private void ReadSegment(int marker, ReadOnlySpan<byte> body)
    {
        switch (marker)
        {
            case Huffman:
                while (body.Length > 0)
                    tables[body[0] % tables.Length] = DifferenceTable.Read(ref body);
                break;
            case LosslessFrame when body is [>= 2 and <= 16, _, _, _, _, > 0, ..] && body.Length >= 6 + 3 * body[5]:
                precision = body[0];
                linesLeft = BinaryPrimitives.ReadUInt16BigEndian(body[1..]);
                width = BinaryPrimitives.ReadUInt16BigEndian(body[3..]);
                components = body[5];
                for (int component = 0; components > 1 && component < components; component++)
                    _ = body[7 + 3 * component] == 0x11 ? 0 : throw Unread("subsamples the colours");
                break;
            case RestartInterval when body.Length >= 2:
                interval = BinaryPrimitives.ReadUInt16BigEndian(body);
                break;
            case Scan when width > 0 && body.Length > 0 && body.Length >= 4 + 2 * body[0]:
                ReadScan(body.ToArray());
                break;
            case Scan or LosslessFrame or RestartInterval:
                throw Faults.Damaged("a JPEG strip or tile has a faulty header");
            case >= 0xc0 and <= 0xcf:
                throw Unread("is lossy or arithmetic");
        }
    }

    private void ReadScan(byte[] body)
    {
        if (body[0] != components)
            throw Unread("has a scan for each colour");
        predictor = body[1 + 2 * components];
        shift = body[3 + 2 * components] & 15;
        if (predictor is < 1 or > 7 || shift >= precision || interval % width > 0)
            throw Faults.Damaged("a JPEG strip or tile has a faulty header");
        tableOf = [.. Enumerable.Range(0, components).Select(component =>
            tables.ElementAtOrDefault(body[2 + 2 * component] >> 4) ?? throw Faults.Damaged("a JPEG strip or tile lacks a Huffman table"))];
    }

    private bool NextLine()
    {
        if (linesLeft == 0)
            return false;
        if (interval > 0 && sinceRestart == interval / width)
        {
            differences.Restart();
            sinceRestart = 0;
        }

        (line, above) = (above, line);
        for (int i = 0, component = 0; i < line.Length; i++, component = component + 1 < components ? component + 1 : 0)
            line[i] = (ushort)(Prediction(i) + differences.Next(tableOf[component]));
        sinceRestart++;
        linesLeft--;
        given = 0;
        return true;
    }

    private int Prediction(int i)
    {
        if (i < components)
            return sinceRestart == 0 ? 1 << (precision - shift - 1) : above[i];
        int left = line[i - components], up = above[i], corner = above[i - components];
        return (sinceRestart == 0 ? 1 : predictor) switch
        {
            1 => left,
            2 => up,
            3 => corner,
            4 => left + up - corner,
            5 => left + ((up - corner) >> 1),
            6 => up + ((left - corner) >> 1),
            _ => (left + up) >> 1,
        };
    }
}
