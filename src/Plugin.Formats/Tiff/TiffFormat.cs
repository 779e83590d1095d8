using BitMiracle.LibTiff.Classic;

namespace Faint.Formats.Tiff;

[Contribution("tiff", "Grey and RGB TIFF, from 8 bits to floating point, with stacks and ImageJ hyperstacks.")]
internal sealed class TiffFormat : Format
{
    /// <summary>The tags that are kept as metadata.</summary>
    public static IReadOnlyList<(TiffTag Tag, string Key)> TextTags { get; } =
    [
        (TiffTag.DOCUMENTNAME, "DocumentName"), (TiffTag.MAKE, "Make"), (TiffTag.MODEL, "Model"), (TiffTag.SOFTWARE, "Software"),
        (TiffTag.DATETIME, "DateTime"), (TiffTag.ARTIST, "Artist"), (TiffTag.COPYRIGHT, "Copyright"),
    ];

    public override IReadOnlyList<string> Extensions => [".tif", ".tiff"];

    public override bool Recognises(ReadOnlySpan<byte> start) => start is [0x49, 0x49, 42 or 43, 0, ..] or [0x4d, 0x4d, 0, 42 or 43, ..];

    public override Frame Read(Stream stream)
    {
        if (stream.ReadByte() == 'M' && stream.ReadByte() + stream.ReadByte() + stream.ReadByte() == 'M' + 43)
            throw new BadInputException("big-endian BigTIFF is not supported; convert it with tiffcp -L");
        stream.Position = 0;
        var file = new TiffFile(stream);
        var page = TiffPage.Of(file);
        List<long> pages = FindPages(file, page);
        float[][]? palette = page.Photometric == Photometric.PALETTE ? ColourPalette(file) : null;
        int samples = palette?.Length ?? page.SamplesPerPixel - Alphas(file);
        string? text = file.Words(TiffTag.IMAGEDESCRIPTION);
        var imageJ = ImageJDescription.Parse(text);

        // Past 4 GB, ImageJ writes one page and then the pixels of all the others.
        bool packed = pages.Count == 1 && imageJ?.Images > 1 && samples == 1 && file.Whole(TiffTag.COMPRESSION, 1) == 1;
        long first = file.Page.GetField(TiffTag.STRIPOFFSETS)[0].TolongArray()[0], bytes = (long)page.Width * page.Height * page.Samples.Bytes;
        int count = packed ? imageJ!.Images : pages.Count;
        Limits.CheckSize(page.Width, page.Height, (double)samples * count);
        if (packed && first + count * bytes > stream.Length)
            throw Faults.Truncated(stream.Length, first + count * bytes);

        var info = new FrameInfo(page.Width, page.Height)
        {
            Channels = samples,
            Slices = count,
            IsColour = samples == 3 && page.Photometric > Photometric.MINISBLACK,
            IntegerBits = page.Samples.IntegerBits,
            PixelSize = file.Whole(TiffTag.RESOLUTIONUNIT) == (int)ResUnit.CENTIMETER && file.Number(TiffTag.XRESOLUTION) is double x
                ? new PixelSize(1e4 / x, 1e4 / (file.Number(TiffTag.YRESOLUTION) ?? x), "um")
                : null,
            Metadata = [.. TextTags.Select(item => (item.Key, Value: file.Words(item.Tag))).Append((Key: "ImageDescription", Value: imageJ is null ? text : null))
                .Where(item => !string.IsNullOrEmpty(item.Value)).Select(item => new MetadataEntry(item.Key, item.Value!))],
        };
        info = imageJ?.Apply(info, file.Number(TiffTag.XRESOLUTION), file.Number(TiffTag.YRESOLUTION)) ?? info;
        return Frame.Lazy(info, index =>
        {
            if (packed)
                return (page.Samples with { BigEndian = file.Page.IsBigEndian() }).ReadPlane(stream, first + index * bytes, page.Width, page.Height);
            lock (stream)
            {
                file.Seek(pages[index / samples]);
                return palette is null ? page.Read(file, index % samples) : Array.ConvertAll(page.Read(file, 0), entry => palette[index % 3][(int)entry]);
            }
        });
    }

    public override void Check(FrameInfo info, WriteOptions options) => TiffWriter.Check(info, options);

    public override void Write(Frame frame, Stream stream, WriteOptions options) => TiffWriter.Write(frame.InRowOrder(RowOrder.TopDown), stream, options);

    // The pages that are like the first; the others are thumbnails, or another series. Leaves the file at the first.
    private static List<long> FindPages(TiffFile file, TiffPage first)
    {
        List<long> pages = [];
        do
        {
            if (TiffPage.Of(file) != first)
                continue;
            first.Check(file);
            pages.Add(file.Page.CurrentDirOffset());
            Limits.CheckSize(1, 1, pages.Count);
        }
        while (file.Next());
        file.Seek(pages[0]);
        return pages;
    }

    private static int Alphas(TiffFile file) =>
        file.Page.GetField(TiffTag.EXTRASAMPLES) is [var count, var kinds] ? kinds.ToByteArray().Take(count.ToInt()).Count(kind => kind != 0) : 0;

    // Null for a grey palette, and for ImageJ's look-up tables, whose indices are the measurements.
    private static float[][]? ColourPalette(TiffFile file)
    {
        float[][]? map = file.Page.GetField(TiffTag.COLORMAP)?.Select(colour => Array.ConvertAll(colour.ToUShortArray(), level => level / 257f)).ToArray();
        return map is null || Array.TrueForAll(map, colour => colour.SequenceEqual(map[0]))
            || ImageJDescription.Parse(file.Words(TiffTag.IMAGEDESCRIPTION)) is not null ? null : map;
    }
}
