using System.Runtime.InteropServices;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.PixelFormats;

namespace Faint.Formats.Pictures;

[Contribution("jpeg", "Grey and colour JPEG, which loses detail and keeps no header.")]
internal sealed class JpegPictures : PictureFormat
{
    public override IReadOnlyList<string> Extensions => [".jpg", ".jpeg"];

    public override bool Recognises(ReadOnlySpan<byte> start) => start is [0xff, 0xd8, 0xff, ..];

    public override Frame Read(Stream stream)
    {
        List<byte[]> comments = [];
        JpegLayout? layout = null;
        foreach (var (marker, body) in JpegSegments.Of(stream).TakeWhile(segment => segment.Marker != JpegSegments.Scan))
        {
            if (marker == JpegSegments.Comment)
                comments.Add(body);
            layout ??= JpegLayout.Of(marker, body, stream.Length);
        }

        if (layout is null)
            throw Faults.Damaged("it has no header");
        IImageInfo header = Decoding(stream, Image.Identify);
        Limits.CheckSize(header.Width, header.Height, 1);
        FrameInfo info = Describe(header, header.Metadata.GetJpegMetadata().ColorType == JpegColorType.Luminance, 8);

        // Unless one scan holds everything, the decoder keeps every coefficient until the last.
        byte[]? scan = JpegSegments.Of(stream).FirstOrDefault(segment => segment.Marker == JpegSegments.Scan).Body;
        bool hasOneScan = !layout.IsProgressive && scan?.FirstOrDefault() == layout.Components.Length;
        double coefficients = hasOneScan ? 0 : layout.Blocks * JpegLayout.BlockValues * sizeof(short);
        var picture = new DecodedPicture(stream, info, () => JpegScans.CheckFile(stream), coefficients) { Mend = JpegRestarts.Restate };
        return Frame.Lazy(Notes.Apply(info, JpegNotes.Read(comments).GetValueOrDefault) with { Source = picture }, picture.ReadPlane);
    }

    // The encoder takes a whole picture, and a grey one is filled straight from its plane.
    public override MemoryCost CostOfWriting(FrameInfo info) => new(0, (info.Planes == 1 ? 1.0 + sizeof(float) : 3) * info.Width * info.Height);

    public override void Check(FrameInfo info, WriteOptions options)
    {
        base.Check(info, options);
        if (options.Depth == 16 || Math.Max(info.Width, info.Height) >= ushort.MaxValue)
            throw new BadInputException("JPEG holds only 8 bits, and sides of less than 65535 pixels; write PNG or TIFF");
    }

    public override void Write(Frame frame, Stream stream, WriteOptions options)
    {
        var quantiser = new Quantiser(8);
        bool grey = frame.Info.Planes == 1;
        using Image image = grey ? ToImage<L8>(frame, quantiser) : ToImage<Rgb24>(frame, quantiser);
        quantiser.Report(options);
        var encoder = new JpegEncoder { Quality = 95, ColorType = grey ? JpegColorType.Luminance : JpegColorType.YCbCrRatio444 };
        JpegNotes.Write(frame.Info, stream, () => image.Save(stream, encoder));
    }

    private static Image<T> ToImage<T>(Frame frame, Quantiser quantiser)
        where T : unmanaged, IPixel<T>
    {
        FrameInfo info = frame.Info;
        using IEnumerator<byte[]> source = PixelRows.Of(frame.InRowOrder(RowOrder.TopDown), 0, info.Planes, quantiser).GetEnumerator();

        // The first row comes when the filter has finished, and only then is there room for the picture.
        source.MoveNext();
        Buffers.Reclaim((double)info.Width * info.Height * info.Planes);
        var image = new Image<T>(Codecs, info.Width, info.Height);
        image.ProcessPixelRows(rows =>
        {
            for (int y = 0; y < rows.Height; y++, source.MoveNext())
                source.Current.CopyTo(MemoryMarshal.AsBytes(rows.GetRowSpan(y)));
        });
        return image;
    }
}
