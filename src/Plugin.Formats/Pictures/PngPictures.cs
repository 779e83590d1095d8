using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Png;

namespace Faint.Formats.Pictures;

[Contribution("png", "Grey and RGB PNG, of 8 or 16 bits.")]
internal sealed class PngPictures : PictureFormat
{
    public override IReadOnlyList<string> Extensions => [".png"];

    public override bool Recognises(ReadOnlySpan<byte> start) => start is [0x89, 0x50, 0x4e, 0x47, ..];

    public override Frame Read(Stream stream) => ReadImage(ImageSource.Of(stream), null);

    public override Frame ReadImage(ImageSource source, string? part)
    {
        Stream stream = source.Stream;
        if (part is not null)
            return Read(stream, part);
        var chunks = new PngChunks(stream);
        byte[][] palette = [.. chunks.Palette.Chunk(3)];
        IImageInfo header = Decoding(chunks.Description(), Image.Identify);
        PngMetadata png = header.Metadata.GetPngMetadata();
        bool indexed = png.ColorType == PngColorType.Palette,
            greyPalette = indexed && Array.TrueForAll(palette, colour => colour.Distinct().Count() == 1);
        bool grey = greyPalette || png.ColorType is PngColorType.Grayscale or PngColorType.GrayscaleWithAlpha;
        if (png.ColorType is PngColorType.GrayscaleWithAlpha or PngColorType.RgbWithAlpha)
            source.Inform("the alpha channel is left out");
        FrameInfo all = Describe(header, grey, indexed ? 8 : (int)png.BitDepth!) with
        {
            Metadata = [.. png.TextData.Select(text => new MetadataEntry(text.Keyword, text.Value))],
        };
        var picture = new DecodedPicture(stream, all, chunks.CheckWhole, chunks.BytesCopied);
        FrameInfo info = Notes.Apply(all, all.Find) with
        {
            Metadata = [.. all.Metadata.Where(entry => !entry.Key.StartsWith(Notes.Prefix, StringComparison.Ordinal))],
            Source = picture,
        };

        // A grey palette is a way to display the indices, and they are the measurements.
        return Frame.Lazy(info, channel => greyPalette ? ToIndices(picture.ReadPlane(channel), palette) : picture.ReadPlane(channel));
    }

    public override void Write(Frame frame, Stream stream, WriteOptions options)
    {
        var quantiser = new Quantiser(options.Depth ?? (frame.Info.IntegerBits <= 8 ? 8 : 16));

        // Only a PNG gives a picture metadata, so these keys are fit for text chunks.
        IEnumerable<(string, string)> own = frame.Info.Source is DecodedPicture ? frame.Info.Metadata.Select(entry => (entry.Key, entry.Value)) : [];
        PngWriter.Write(frame.InRowOrder(RowOrder.TopDown), stream, quantiser, own.Concat(Notes.Of(frame.Info)));
        quantiser.Report(options);
    }

    private static float[] ToIndices(float[] levels, byte[][] palette)
    {
        int[] indices = [.. Enumerable.Range(0, byte.MaxValue + 1).Select(level => Array.FindIndex(palette, colour => colour[0] == level))];
        for (int i = 0; i < levels.Length; i++)
            levels[i] = indices[(int)levels[i]];
        return levels;
    }
}
