using System.Text;
using BitMiracle.LibTiff.Classic;

namespace Faint.Formats.Tiff;

/// <summary>A field of a little-endian directory that is to be written.</summary>
internal sealed record TiffField(TiffTag Tag, TiffType Type, int Count, byte[] Data)
{
    public static TiffField Raw(TiffTag tag, byte[] bytes) =>
        new(tag, tag == TiffTag.JPEGTABLES ? TiffType.UNDEFINED : TiffType.BYTE, bytes.Length, bytes);

    public static TiffField Longs(TiffTag tag, params long[] values) =>
        new(tag, TiffType.LONG, values.Length, [.. values.SelectMany(value => BitConverter.GetBytes(checked((uint)value)))]);

    public static TiffField Shorts(TiffTag tag, int value, int count = 1) =>
        new(tag, TiffType.SHORT, count, [.. Enumerable.Repeat(BitConverter.GetBytes((ushort)value), count).SelectMany(bytes => bytes)]);

    /// <summary>Takes the 8-bit reds, greens and blues of a lookup table.</summary>
    public static TiffField ColourMap(byte[] levels) =>
        new(TiffTag.COLORMAP, TiffType.SHORT, levels.Length, [.. levels.SelectMany(level => new[] { level, level })]);

    public static TiffField Words(TiffTag tag, string text) => new(tag, TiffType.ASCII, text.Length + 1, Encoding.ASCII.GetBytes(text + '\0'));

    /// <summary>Pixels in a unit, as a fraction whose parts both fit in 31 bits.</summary>
    public static TiffField Resolution(TiffTag tag, double? size)
    {
        double step = Math.Clamp(size is > 0 ? size.Value : 1, 1e-9, 1e9), units = Math.Pow(10, 9 - Math.Max(0, Math.Ceiling(Math.Log10(step))));
        return new(tag, TiffType.RATIONAL, 1, [.. BitConverter.GetBytes((uint)units), .. BitConverter.GetBytes((uint)Math.Round(step * units))]);
    }

    /// <summary>The fields of an uncompressed page in one strip.</summary>
    public static TiffField[] Layout(TiffPage page, long start, long length) =>
    [
        Longs(TiffTag.IMAGEWIDTH, page.Width), Longs(TiffTag.IMAGELENGTH, page.Height), Shorts(TiffTag.COMPRESSION, 1),
        Shorts(TiffTag.BITSPERSAMPLE, page.Samples.Bits, page.SamplesPerPixel), Shorts(TiffTag.PHOTOMETRIC, (int)page.Photometric),
        Offset(TiffTag.STRIPOFFSETS, start), Shorts(TiffTag.SAMPLESPERPIXEL, page.SamplesPerPixel), Longs(TiffTag.ROWSPERSTRIP, page.Height),
        Longs(TiffTag.STRIPBYTECOUNTS, length), Shorts(TiffTag.SAMPLEFORMAT, page.Samples.Kind == SampleKind.Float ? 3 : 1, page.SamplesPerPixel),
    ];

    /// <summary>Writes a directory where the stream stands, and points the link at it. Returns the place of its own link.</summary>
    public static long WriteDirectory(Stream stream, long link, IEnumerable<TiffField> unsorted, bool isBigTiff = false)
    {
        TiffField[] fields = [.. unsorted.OrderBy(field => field.Tag)];
        int word = isBigTiff ? sizeof(long) : sizeof(int), head = isBigTiff ? sizeof(long) : sizeof(short);
        stream.Write(new byte[stream.Position % 2]);
        long start = stream.Position, own = start + head + (4 + 2 * word) * fields.Length, data = own + word;
        stream.Position = link;
        WriteWhole(start, word);
        stream.Position = start;
        WriteWhole(fields.Length, head);
        foreach (TiffField field in fields)
        {
            WriteWhole((long)field.Tag, sizeof(short));
            WriteWhole((long)field.Type, sizeof(short));
            WriteWhole(field.Count, word);
            if (field.Data.Length <= word)
            {
                stream.Write([.. field.Data, .. new byte[word - field.Data.Length]]);
                continue;
            }

            WriteWhole(data, word);
            data += field.Data.Length + field.Data.Length % 2;
        }

        WriteWhole(0, word);
        foreach (TiffField field in fields.Where(field => field.Data.Length > word))
            stream.Write([.. field.Data, .. new byte[field.Data.Length % 2]]);
        return own;

        void WriteWhole(long value, int bytes) => stream.Write(BitConverter.GetBytes(isBigTiff ? value : checked((uint)value)), 0, bytes);
    }

    private static TiffField Offset(TiffTag tag, long value) =>
        value <= uint.MaxValue ? Longs(tag, value) : new(tag, TiffType.LONG8, 1, BitConverter.GetBytes(value));
}
