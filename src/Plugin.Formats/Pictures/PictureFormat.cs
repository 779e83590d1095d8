using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.Memory;

namespace Faint.Formats.Pictures;

/// <summary>What PNG and JPEG share: one grey or RGB picture of integers, which ImageSharp decodes.</summary>
internal abstract class PictureFormat : Format
{
    /// <summary>Only these two codecs, so that no file reaches the library's others. Its own pool would keep a picture's memory.</summary>
    public static Configuration Codecs { get; } =
        new(new PngConfigurationModule(), new JpegConfigurationModule()) { MemoryAllocator = new SimpleGcMemoryAllocator() };

    public override void Close(FrameInfo info) => (info.Source as DecodedPicture)?.Dispose();

    public override MemoryCost CostOfReading(FrameInfo info) => new(0, (info.Source as DecodedPicture)?.BytesToDecode ?? 0);

    public override void Check(FrameInfo info, WriteOptions options)
    {
        if (info.Planes != 1 && info is not { Planes: 3, Channels: 3 })
            throw new BadInputException($"this format holds one grey or RGB picture, not {info.Planes} planes; write TIFF or FITS");
    }

    /// <summary>Calls the library on the whole stream.</summary>
    public static T Decoding<T>(Stream stream, Func<Configuration, Stream, T?> decode)
        where T : class
    {
        try
        {
            stream.Position = 0;
            return decode(Codecs, stream) ?? throw Faults.Damaged("it has no header");
        }
        catch (ImageFormatException fault)
        {
            throw Faults.Damaged(fault.Message.TrimEnd('.'));
        }
    }

    protected static FrameInfo Describe(IImageInfo header, bool grey, int bits) =>
        new(header.Width, header.Height) { Channels = grey ? 1 : 3, IsColour = !grey, IntegerBits = bits };
}
