using System.Buffers.Binary;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.PixelFormats;

namespace Faint.Formats.Pictures;

[Contribution("png", "Grey and RGB PNG, of 8 or 16 bits.")]
internal sealed class PngPictures : PictureFormat
{
    public override IReadOnlyList<string> Extensions => [".png"];

    public override bool Recognises(ReadOnlySpan<byte> start) => start is [0x89, 0x50, 0x4e, 0x47, ..];

    public override Frame Read(Stream stream)
    {
        byte[][] palette = [.. Walk(stream).Chunk(3)];
        using Image<Rgb48> image = Decode(stream);
        PngMetadata png = image.Metadata.GetPngMetadata();
        bool indexed = png.ColorType == PngColorType.Palette,
            greyPalette = indexed && Array.TrueForAll(palette, colour => colour.Distinct().Count() == 1);
        bool grey = greyPalette || png.ColorType is PngColorType.Grayscale or PngColorType.GrayscaleWithAlpha;
        Frame frame = ToFrame(image, grey ? 1 : 3, indexed ? 8 : (int)png.BitDepth!);

        // A grey palette is a way to display the indices, and they are the measurements.
        if (greyPalette)
            frame = frame.Map((plane, _) => Array.ConvertAll(plane, level => (float)Array.FindIndex(palette, colour => colour[0] == level)));
        var all = frame.Info with { Metadata = [.. png.TextData.Select(text => new MetadataEntry(text.Keyword, text.Value))] };
        return frame.With(Notes.Apply(all, all.Find) with
        {
            Metadata = [.. all.Metadata.Where(entry => !entry.Key.StartsWith(Notes.Prefix, StringComparison.Ordinal))],
            Source = this,
        });
    }

    public override void Write(Frame frame, Stream stream, WriteOptions options)
    {
        int depth = options.Depth ?? (frame.Info.IntegerBits <= 8 ? 8 : 16);
        using Image image = ToImage(frame, depth, options);
        IEnumerable<(string, string)> own = frame.Info.Source is PngPictures ? frame.Info.Metadata.Select(entry => (entry.Key, entry.Value)) : [];
        foreach (var (key, value) in own.Concat(Notes.Of(frame.Info)))
            image.Metadata.GetPngMetadata().TextData.Add(new PngTextData(key, value, "", ""));
        image.Save(stream, new PngEncoder
        {
            BitDepth = depth == 8 ? PngBitDepth.Bit8 : PngBitDepth.Bit16,
            ColorType = frame.Info.Planes == 1 ? PngColorType.Grayscale : PngColorType.Rgb,
        });
    }

    // Returns the palette, if there is one. The decoder would fill in a cut file silently, so the chunks must reach IEND.
    private static byte[] Walk(Stream stream)
    {
        byte[] palette = [], head = new byte[8];
        for (long next = 8; !head.AsSpan(4).SequenceEqual("IEND"u8);)
        {
            stream.Position = next;
            stream.ReadExactly(head);
            uint length = BinaryPrimitives.ReadUInt32BigEndian(head);
            if (head.AsSpan(4).SequenceEqual("PLTE"u8) && length <= 768)
                stream.ReadExactly(palette = new byte[length]);
            next += 12L + length;
        }

        stream.Position = 0;
        return palette;
    }
}
