using BitMiracle.LibTiff.Classic;

namespace Faint.Formats.Tiff;

/// <summary>
/// Writes an ImageJ hyperstack. ImageJ reads the pixels of all pages as one run, so the first directory comes before them and the
/// others after. Past 4 GB there are no others, as in ImageJ's own files, and an OME-TIFF is a BigTIFF.
/// </summary>
internal sealed class TiffWriter
{
    private const int DirectoryRoom = 400, RangeRoom = 200, FieldRoom = 21;

    private readonly FrameInfo info;
    private readonly WriteOptions options;
    private readonly TiffPage page;
    private readonly bool isOme, isHuge;

    public TiffWriter(FrameInfo info, WriteOptions options)
    {
        this.info = info;
        this.options = options;
        isOme = options.Extension.StartsWith(".ome.", StringComparison.Ordinal);
        var samples = new Samples(options.Depth is null ? SampleKind.Float : SampleKind.Unsigned, options.Depth ?? 32, BigEndian: false);
        var rgb = new TiffPage(info.Width, info.Height, 3, samples, Photometric.RGB);

        // Siril takes only RGB for colour, and ImageJ opens no RGB of floats. So a stack or an OME-TIFF of floats has three channels.
        bool isRgb =
            info is { IsColour: true, Channels: 3 } && rgb.Bytes <= int.MaxValue && (options.Depth is not null || (info.Planes == 3 && !isOme));
        page = isRgb ? rgb : rgb with { SamplesPerPixel = 1, Photometric = Photometric.MINISBLACK };
        isHuge = (page.Bytes + DirectoryRoom) * Pages > uint.MaxValue - 4 * Limits.HeaderBytes;
    }

    private int Pages => info.Planes / page.SamplesPerPixel;

    private bool IsBig => isHuge && isOme;

    public void Check()
    {
        if (page.Bytes > int.MaxValue)
            throw new BadInputException("its planes are too large for TIFF; write FITS");
    }

    public void Write(Frame frame, Stream stream)
    {
        var quantiser = new Quantiser(options.Depth);
        byte[] head = IsBig ? [.. "II+\0"u8, sizeof(long), 0, 0, 0] : [.. "II*\0"u8];

        // The first directory holds the range of the values, so it is written last, into room that is left for it.
        int start = (DirectoryRoom + RangeRoom + Described(new DisplayRange[info.Channels]).Sum(field => field.Data.Length + FieldRoom)) & ~7;
        stream.Write(head);
        stream.Write(new byte[start - head.Length]);
        DisplayRange[] ranges = WritePixels(frame, quantiser, stream);
        stream.Position = 2 * head.Length;
        long link = TiffField.WriteDirectory(stream, head.Length, [.. Fields(0), .. Described(ranges)], IsBig);
        stream.Position = stream.Length;
        for (int index = 1; index < Pages && (IsBig || !isHuge); index++)
            link = TiffField.WriteDirectory(stream, link, Fields(index), IsBig);
        quantiser.Report(options);

        TiffField[] Fields(int index) =>
        [
            .. TiffField.Layout(page, start + index * page.Bytes, page.Bytes), TiffField.Shorts(TiffTag.RESOLUTIONUNIT, 1),
            TiffField.Resolution(TiffTag.XRESOLUTION, info.PixelSize?.X), TiffField.Resolution(TiffTag.YRESOLUTION, info.PixelSize?.Y),
        ];
    }

    // The user's display range stays, unless a filter has moved the values out of it.
    private static DisplayRange Shown(DisplayRange? own, DisplayRange values) =>
        own is var (low, high) && low < values.High && high > values.Low ? own.Value : values.High >= values.Low ? values : default;

    // A method of its own, so that nothing holds one page's plane while the next is computed.
    private static void WritePage(IEnumerable<byte[]> rows, Stream stream)
    {
        foreach (byte[] row in rows)
            stream.Write(row);
    }

    // An OME-TIFF has two descriptions, as Micro-Manager's have: most readers take the first, and plain ImageJ the second.
    private TiffField[] Described(DisplayRange[] values)
    {
        DisplayRange[] shown = [.. values.Select((range, channel) => Shown(info.Channel(channel).Range, range))];
        DisplayRange first = info.Channel(0).Range is null ? new(values.Min(range => range.Low), values.Max(range => range.High)) : shown[0];
        return
        [
            .. isOme ? [TiffField.Words(TiffTag.IMAGEDESCRIPTION, OmeWriter.Format(info, page))] : Array.Empty<TiffField>(),
            TiffField.Words(TiffTag.IMAGEDESCRIPTION, ImageJDescription.Format(info, page.SamplesPerPixel, first)),
            .. ImageJBlocks.Fields(info, page.SamplesPerPixel, shown),
            .. from item in KeyPage.TextTags
               let value = info.Metadata.FirstOrDefault(entry => entry.Key == item.Key)?.Value
               where value is not null
               select TiffField.Words(item.Tag, Text.Escape(value)),
        ];
    }

    // Returns the range of each channel's finite values.
    private DisplayRange[] WritePixels(Frame frame, Quantiser quantiser, Stream stream)
    {
        DisplayRange[] ranges = [.. Enumerable.Repeat(new DisplayRange(float.MaxValue, float.MinValue), info.Channels)];
        Frame watched = frame.Map((plane, index) =>
        {
            var (low, high) = ranges[index % info.Channels];
            foreach (float value in plane)
            {
                low = value < low && float.IsFinite(value) ? value : low;
                high = value > high && float.IsFinite(value) ? value : high;
            }

            ranges[index % info.Channels] = new DisplayRange(low, high);
            return plane;
        });
        for (int first = 0; first < info.Planes; first += page.SamplesPerPixel)
            WritePage(PixelRows.Of(watched, first, page.SamplesPerPixel, quantiser), stream);
        return ranges;
    }
}
