using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.PixelFormats;

namespace Faint.Formats.Pictures;

/// <summary>What PNG and JPEG share: one grey or RGB picture of integers, through ImageSharp.</summary>
internal abstract class PictureFormat : Format
{
    /// <summary>Only these two codecs, so that no file reaches the library's others.</summary>
    protected static Configuration Codecs { get; } = new(new PngConfigurationModule(), new JpegConfigurationModule());

    public override void Check(FrameInfo info, WriteOptions options)
    {
        if (info.Planes != 1 && info is not { Planes: 3, Channels: 3 })
            throw new BadInputException($"this format holds one grey or RGB picture, not {info.Planes} planes; write TIFF or FITS");
    }

    protected static Image<Rgb48> Decode(Stream stream)
    {
        try
        {
            IImageInfo size = Image.Identify(Codecs, stream) ?? throw Faults.Damaged("it has no header");
            Limits.CheckSize(size.Width, size.Height, 1);
            stream.Position = 0;
            return Image.Load<Rgb48>(Codecs, stream);
        }
        catch (ImageFormatException fault)
        {
            throw Faults.Damaged(fault.Message.TrimEnd('.'));
        }
    }

    /// <summary>The first channels of a decoded picture, back on the scale of a file with that many bits.</summary>
    protected static Frame ToFrame(Image<Rgb48> image, int channels, int bits)
    {
        float[][] planes = [.. Enumerable.Range(0, channels).Select(_ => new float[image.Width * image.Height])];
        float step = ushort.MaxValue / ((1 << bits) - 1);
        image.ProcessPixelRows(rows =>
        {
            for (int y = 0, i = 0; y < rows.Height; y++)
            {
                foreach (Rgb48 pixel in rows.GetRowSpan(y))
                {
                    planes[0][i] = MathF.Round(pixel.R / step);
                    if (channels == 3)
                        (planes[1][i], planes[2][i]) = (MathF.Round(pixel.G / step), MathF.Round(pixel.B / step));
                    i++;
                }
            }
        });
        return Frame.Of(new FrameInfo(image.Width, image.Height) { Channels = channels, IsColour = channels == 3, IntegerBits = bits }, planes);
    }

    protected static Image ToImage(Frame frame, int depth, WriteOptions options)
    {
        var quantiser = new Quantiser(depth);
        Frame upright = frame.InRowOrder(RowOrder.TopDown);
        ushort[][] planes = [.. Enumerable.Range(0, frame.Info.Planes).Select(index => Array.ConvertAll(upright.ReadPlane(index), quantiser.Round))];
        quantiser.Report(options);
        return (planes.Length, depth) switch
        {
            (1, 8) => Fill(i => new L8((byte)planes[0][i])),
            (1, _) => Fill(i => new L16(planes[0][i])),
            (_, 8) => Fill(i => new Rgb24((byte)planes[0][i], (byte)planes[1][i], (byte)planes[2][i])),
            _ => Fill(i => new Rgb48(planes[0][i], planes[1][i], planes[2][i])),
        };

        Image Fill<T>(Func<int, T> pixel)
            where T : unmanaged, IPixel<T> =>
            Image.LoadPixelData(Codecs, Enumerable.Range(0, planes[0].Length).Select(pixel).ToArray(), frame.Info.Width, frame.Info.Height);
    }
}
