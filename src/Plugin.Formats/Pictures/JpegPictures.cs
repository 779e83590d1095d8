using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.PixelFormats;

namespace Faint.Formats.Pictures;

[Contribution("jpeg", "Grey and colour JPEG, which loses detail and keeps no metadata.")]
internal sealed class JpegPictures : PictureFormat
{
    public override IReadOnlyList<string> Extensions => [".jpg", ".jpeg"];

    public override bool Recognises(ReadOnlySpan<byte> start) => start is [0xff, 0xd8, 0xff, ..];

    public override Frame Read(Stream stream)
    {
        CheckWhole(stream);
        using Image<Rgb48> image = Decode(stream);
        return ToFrame(image, image.Metadata.GetJpegMetadata().ColorType == JpegColorType.Luminance ? 1 : 3, 8);
    }

    public override void Check(FrameInfo info, WriteOptions options)
    {
        base.Check(info, options);
        if (options.Depth == 16 || Math.Max(info.Width, info.Height) >= ushort.MaxValue)
            throw new BadInputException("JPEG holds only 8 bits, and sides of less than 65535 pixels; write PNG or TIFF");
    }

    public override void Write(Frame frame, Stream stream, WriteOptions options)
    {
        using Image image = ToImage(frame, 8, options);
        image.Save(stream,
            new JpegEncoder { Quality = 95, ColorType = frame.Info.Planes == 1 ? JpegColorType.Luminance : JpegColorType.YCbCrRatio444 });
    }

    // The decoder would fill in a cut file silently. Segments are skipped by their lengths, since a thumbnail has an end of its own.
    private static void CheckWhole(Stream stream)
    {
        const int End = 0xd9;
        for (int previous = 0, marker = Next(); previous != 0xff || marker != End; (previous, marker) = (marker, Next()))
        {
            if (previous == 0xff && marker is >= 0xc0 and not (>= 0xd0 and <= 0xd8) and not 0xff)
                stream.Seek(Math.Max((Next() << 8 | Next()) - 2, 0), SeekOrigin.Current);
        }

        stream.Position = 0;

        int Next() => stream.ReadByte() is >= 0 and var value ? value : throw new EndOfStreamException();
    }
}
