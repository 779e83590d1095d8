using BitMiracle.LibTiff.Classic;

namespace Faint.Formats.Tiff;

/// <summary>
/// Writes an ImageJ hyperstack. ImageJ reads the pixels of all pages as one run, so the first directory comes before them and the
/// others after. Past 4 GB there are no others, as in ImageJ's own files.
/// </summary>
internal static class TiffWriter
{
    private const int DirectoryRoom = 400;

    public static void Check(FrameInfo info, WriteOptions options)
    {
        if (Page(info, options).Bytes > int.MaxValue || (IsOme(options) && IsHuge(info, options)))
            throw new BadInputException("it is too large for this kind of TIFF; write FITS or, for a long stack, a name that ends in plain .tif");
    }

    public static void Write(Frame frame, Stream stream, WriteOptions options)
    {
        FrameInfo info = frame.Info;
        var (page, quantiser) = (Page(info, options), new Quantiser(options.Depth));

        // The first directory holds the range of the values, so it is written last, into room that is left for it.
        int start = (DirectoryRoom + 200 + Described(default).Sum(field => field.Data.Length + 13)) & ~7;
        stream.Write("II*\0"u8);
        stream.Write(new byte[start - 4]);
        var range = WritePixels(frame, page.SamplesPerPixel, quantiser, stream);
        stream.Position = 8;
        long link = TiffField.WriteDirectory(stream, 4, [.. Fields(0), .. Described(range)]);
        stream.Position = stream.Length;
        for (int index = 1; index < info.Planes / page.SamplesPerPixel && !IsHuge(info, options); index++)
            link = TiffField.WriteDirectory(stream, link, Fields(index));
        quantiser.Report(options);

        TiffField[] Fields(int index) =>
        [
            .. TiffField.Layout(page, start + index * page.Bytes, page.Bytes), TiffField.Shorts(TiffTag.RESOLUTIONUNIT, 1),
            TiffField.Resolution(TiffTag.XRESOLUTION, info.PixelSize?.X), TiffField.Resolution(TiffTag.YRESOLUTION, info.PixelSize?.Y),
        ];

        // An OME-TIFF has two descriptions, as Micro-Manager's have: most readers take the first, and plain ImageJ the second.
        TiffField[] Described((double, double) shown) =>
        [
            .. IsOme(options) ? [TiffField.Words(TiffTag.IMAGEDESCRIPTION, OmeXml.Format(info, page))] : Array.Empty<TiffField>(),
            TiffField.Words(
                TiffTag.IMAGEDESCRIPTION, ImageJDescription.Format(info, page.SamplesPerPixel, page.SamplesPerPixel == 1 ? shown : default)),
            .. page.SamplesPerPixel == 1 ? ImageJLabels.Fields(info) : [],
            .. from item in TiffFormat.TextTags
               let value = info.Metadata.FirstOrDefault(entry => entry.Key == item.Key)?.Value
               where value is not null
               select TiffField.Words(item.Tag, Text.Escape(value)),
        ];
    }

    private static bool IsOme(WriteOptions options) => options.Extension.StartsWith(".ome.", StringComparison.Ordinal);

    private static bool IsHuge(FrameInfo info, WriteOptions options) => Page(info, options) is var page
        && (page.Bytes + DirectoryRoom) * (info.Planes / page.SamplesPerPixel) > uint.MaxValue - 4 * Limits.HeaderBytes;

    // ImageJ has no floating-point RGB, so that is written as three channels.
    private static TiffPage Page(FrameInfo info, WriteOptions options)
    {
        bool rgb = info.IsColour && options.Depth is not null;
        var samples = new Samples(options.Depth is null ? SampleKind.Float : SampleKind.Unsigned, options.Depth ?? 32, BigEndian: false);
        return new TiffPage(info.Width, info.Height, rgb ? 3 : 1, samples, rgb ? Photometric.RGB : Photometric.MINISBLACK);
    }

    // Returns the range of the finite values, which ImageJ takes for its display.
    private static (double Low, double High) WritePixels(Frame frame, int samples, Quantiser quantiser, Stream stream)
    {
        float low = float.MaxValue, high = float.MinValue;
        Frame watched = frame.Map((plane, _) =>
        {
            foreach (float value in plane)
                (low, high) = float.IsFinite(value) ? (Math.Min(low, value), Math.Max(high, value)) : (low, high);
            return plane;
        });
        for (int first = 0; first < frame.Info.Planes; first += samples)
            WritePage(PixelRows.Of(watched, first, samples, quantiser), stream);
        return (low, high);
    }

    // A method of its own, so that nothing holds one page's plane while the next is computed.
    private static void WritePage(IEnumerable<byte[]> rows, Stream stream)
    {
        foreach (byte[] row in rows)
            stream.Write(row);
    }
}
