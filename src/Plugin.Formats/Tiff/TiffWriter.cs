using System.Text;
using BitMiracle.LibTiff.Classic;

namespace Faint.Formats.Tiff;

/// <summary>
/// Writes an ImageJ hyperstack. ImageJ reads the pixels of all pages as one run, and LibTiff.NET puts a directory after each,
/// so the file is laid out here: the pixels first, then the directories.
/// </summary>
internal static class TiffWriter
{
    private const int DirectoryRoom = 256;
    private const short Ascii = 2, Short = 3, Long = 4, Rational = 5;

    public static void Check(FrameInfo info, WriteOptions options)
    {
        double bytes = ((double)info.Width * info.Height * (options.Depth ?? 32) / 8 + DirectoryRoom) * info.Planes;
        if (bytes > uint.MaxValue - Limits.HeaderBytes)
            throw new BadInputException($"{bytes / (1 << 30):F1} GB is more than the 4 GB that a TIFF holds; write FITS");
    }

    public static void Write(Frame frame, Stream stream, WriteOptions options)
    {
        FrameInfo info = frame.Info;
        var quantiser = new Quantiser(options.Depth);

        // ImageJ has no floating-point RGB, so that is written as three channels.
        int samples = info.IsColour && options.Depth is not null ? 3 : 1, pages = info.Planes / samples;
        using var writer = new BinaryWriter(stream, Encoding.ASCII, leaveOpen: true);
        writer.Write("II*\0\0\0\0\0"u8);
        var range = WritePixels(frame, samples, quantiser, stream);

        uint pageBytes = (uint)((stream.Position - 8) / pages);
        long link = 4;
        for (int page = 0; page < pages; page++)
        {
            List<Field> fields =
            [
                Longs(TiffTag.IMAGEWIDTH, (uint)info.Width), Longs(TiffTag.IMAGELENGTH, (uint)info.Height),
                Shorts(TiffTag.BITSPERSAMPLE, quantiser.Bits, samples), Shorts(TiffTag.COMPRESSION, 1), Shorts(TiffTag.PHOTOMETRIC, samples == 3 ? 2 : 1),
                Longs(TiffTag.STRIPOFFSETS, 8 + (uint)page * pageBytes), Shorts(TiffTag.SAMPLESPERPIXEL, samples),
                Longs(TiffTag.ROWSPERSTRIP, (uint)info.Height), Longs(TiffTag.STRIPBYTECOUNTS, pageBytes),
                Shorts(TiffTag.SAMPLEFORMAT, options.Depth is null ? 3 : 1, samples),
                Resolution(TiffTag.XRESOLUTION, info.PixelSize?.X), Resolution(TiffTag.YRESOLUTION, info.PixelSize?.Y), Shorts(TiffTag.RESOLUTIONUNIT, 1),
            ];
            if (page == 0)
            {
                fields.Add(Words(TiffTag.IMAGEDESCRIPTION, ImageJDescription.Format(info, samples, samples == 1 ? range : default)));
                fields.AddRange(from item in TiffFormat.TextTags
                                let value = info.Metadata.FirstOrDefault(entry => entry.Key == item.Key)?.Value
                                where value is not null
                                select Words(item.Tag, Text.Escape(value)));
            }

            link = WriteDirectory(writer, fields, link);
        }

        quantiser.Report(options);
    }

    // Returns the range of the finite values, which ImageJ takes for its display.
    private static (double Low, double High) WritePixels(Frame frame, int samples, Quantiser quantiser, Stream stream)
    {
        int width = frame.Info.Width;
        var values = new float[width * samples];
        var row = new byte[values.Length * quantiser.Bits / 8];
        float low = float.MaxValue, high = float.MinValue;
        for (int first = 0; first < frame.Info.Planes; first += samples)
        {
            float[][] planes = [.. Enumerable.Range(first, samples).Select(frame.ReadPlane)];
            for (int y = 0; y < frame.Info.Height; y++)
            {
                for (int i = 0; i < values.Length; i++)
                {
                    values[i] = planes[i % samples][y * width + i / samples];
                    (low, high) = float.IsFinite(values[i]) ? (Math.Min(low, values[i]), Math.Max(high, values[i])) : (low, high);
                }

                quantiser.Encode(values, row);
                stream.Write(row);
            }
        }

        return (low, high);
    }

    // Appends a directory and points the link at it. Returns the place of its own link.
    private static long WriteDirectory(BinaryWriter writer, List<Field> fields, long link)
    {
        Stream stream = writer.BaseStream;
        fields.Sort((a, b) => a.Tag.CompareTo(b.Tag));
        byte[][] inline = [.. fields.Select(field =>
        {
            if (field.Data.Length <= 4)
                return [.. field.Data, .. new byte[4 - field.Data.Length]];
            uint place = Align();
            writer.Write(field.Data);
            return BitConverter.GetBytes(place);
        })];
        uint start = Align();
        stream.Position = link;
        writer.Write(start);
        stream.Position = start;
        writer.Write((ushort)fields.Count);
        foreach (var (field, value) in fields.Zip(inline))
        {
            writer.Write((ushort)field.Tag);
            writer.Write(field.Type);
            writer.Write(field.Count);
            writer.Write(value);
        }

        writer.Write(0);
        return stream.Position - 4;

        uint Align()
        {
            writer.Write(new byte[stream.Position % 2]);
            return checked((uint)stream.Position);
        }
    }

    private static Field Longs(TiffTag tag, uint value) => new(tag, Long, 1, BitConverter.GetBytes(value));

    private static Field Shorts(TiffTag tag, int value, int count = 1) =>
        new(tag, Short, count, [.. Enumerable.Repeat(BitConverter.GetBytes((ushort)value), count).SelectMany(bytes => bytes)]);

    private static Field Words(TiffTag tag, string text) => new(tag, Ascii, text.Length + 1, Encoding.ASCII.GetBytes(text + '\0'));

    // Pixels in a unit, as a fraction whose parts both fit in 31 bits.
    private static Field Resolution(TiffTag tag, double? size)
    {
        double step = Math.Clamp(size is > 0 ? size.Value : 1, 1e-9, 1e9), units = Math.Pow(10, 9 - Math.Max(0, Math.Ceiling(Math.Log10(step))));
        return new Field(tag, Rational, 1, [.. BitConverter.GetBytes((uint)units), .. BitConverter.GetBytes((uint)Math.Round(step * units))]);
    }

    private sealed record Field(TiffTag Tag, short Type, int Count, byte[] Data);
}
