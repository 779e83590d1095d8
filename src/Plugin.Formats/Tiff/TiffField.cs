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
        Longs(TiffTag.STRIPOFFSETS, start), Shorts(TiffTag.SAMPLESPERPIXEL, page.SamplesPerPixel), Longs(TiffTag.ROWSPERSTRIP, page.Height),
        Longs(TiffTag.STRIPBYTECOUNTS, length), Shorts(TiffTag.SAMPLEFORMAT, page.Samples.Kind == SampleKind.Float ? 3 : 1, page.SamplesPerPixel),
    ];

    /// <summary>Writes a directory where the stream stands, and points the link at it. Returns the place of its own link.</summary>
    public static long WriteDirectory(Stream stream, long link, IEnumerable<TiffField> unsorted)
    {
        using var writer = new BinaryWriter(stream, Encoding.ASCII, leaveOpen: true);
        TiffField[] fields = [.. unsorted.OrderBy(field => field.Tag)];
        writer.Write(new byte[stream.Position % 2]);
        long start = stream.Position, own = start + 2 + 12 * fields.Length, data = own + 4;
        stream.Position = link;
        writer.Write(checked((uint)start));
        stream.Position = start;
        writer.Write((ushort)fields.Length);
        foreach (TiffField field in fields)
        {
            writer.Write((ushort)field.Tag);
            writer.Write((ushort)field.Type);
            writer.Write(field.Count);
            writer.Write(field.Data.Length <= 4 ? [.. field.Data, .. new byte[4 - field.Data.Length]] : BitConverter.GetBytes(checked((uint)data)));
            data += field.Data.Length <= 4 ? 0 : field.Data.Length + field.Data.Length % 2;
        }

        writer.Write(0);
        foreach (TiffField field in fields.Where(field => field.Data.Length > 4))
            writer.Write([.. field.Data, .. new byte[field.Data.Length % 2]]);
        return own;
    }
}
