namespace Faint.Instruments.Mrc;

/// <summary>A DeltaVision file: an MRC header that also gives channels, time points, the lens and a record for each section.</summary>
internal sealed class DeltaVisionImage
{
    private const int VoxelAt = 40, IdAt = 96, IntegersAt = 128, FloatsAt = 130, LensAt = 162, TimesAt = 180, OrderAt = 182;
    private const int ChannelsAt = 196, WavelengthsAt = 198, MostWavelengths = 5;
    private readonly Stream stream;
    private readonly MrcHeader header;
    private readonly Samples samples;
    private readonly FrameInfo size;
    private readonly SectionOrder order;

    private DeltaVisionImage(ImageSource source)
    {
        stream = source.Stream;
        header = new MrcHeader(stream.ReadHeader(0, MrcHeader.Bytes, bigEndian: source.Start.Length > IdAt && source.Start[IdAt] == 0xC0));
        samples = header.Mode switch
        {
            0 => new(SampleKind.Unsigned, 8, BigEndian: false),
            5 => new(SampleKind.Signed, 16, Fields.BigEndian),
            7 => new(SampleKind.Signed, 32, Fields.BigEndian),
            _ => header.CommonSamples(),
        };
        header.Check(stream, (double)header.Width * header.Height * samples.Bytes);
        int channels = Math.Max((int)Fields.Int16(ChannelsAt), 1);
        int frames = Math.Max((int)Fields.Int16(TimesAt), 1);
        if (header.Sections % (channels * frames) != 0)
            throw Faults.Damaged($"its {header.Sections} sections do not divide into {channels} channels and {frames} time points");
        order = (SectionOrder)Fields.Int16(OrderAt);
        if (!Enum.IsDefined(order))
            throw Faults.Damaged("the order of its sections is unknown");
        size = new FrameInfo(header.Width, header.Height) { Channels = channels, Slices = header.Sections / (channels * frames), Frames = frames };
    }

    /// <summary>The axes from the fastest to the slowest. W is the wavelength.</summary>
    private enum SectionOrder
    {
        Ztw,
        Wzt,
        Zwt,
    }

    /// <summary>The places of the floats in a section's record.</summary>
    private enum Recorded
    {
        Time = 1,
        StageX,
        StageY,
        StageZ,
        Exposure = 8,
        Excitation = 10,
        Emission,
    }

    private Fields Fields => header.Fields;

    public static IReadOnlyList<StoredImage> All(ImageSource source)
    {
        var image = new DeltaVisionImage(source);
        return [new StoredImage("", image.size, image.Open)];
    }

    private Frame Open()
    {
        var raster = Raster.Packed(samples, size.Width, size.Height);
        long sectionBytes = (long)raster.Extent;
        return LazyFrame.Of(Describe(), [samples], (plane, band) => raster.Read(stream, header.DataStart + Section(plane) * sectionBytes, band));
    }

    private int Section(int plane)
    {
        var (channel, slice, time) = size.Place(plane);
        return order switch
        {
            SectionOrder.Ztw => slice + size.Slices * (time + size.Frames * channel),
            SectionOrder.Zwt => slice + size.Slices * (channel + size.Channels * time),
            _ => plane,
        };
    }

    private FrameInfo Describe()
    {
        int integers = Fields.Int16(IntegersAt), floats = Fields.Int16(FloatsAt);
        long recordBytes = 4L * (integers + floats), allBytes = recordBytes * header.Sections;
        bool hasRecords = integers >= 0 && floats > 0 && allBytes <= Math.Min(header.ExtensionBytes, Limits.HeaderBytes);
        Fields records = stream.ReadHeader(MrcHeader.Bytes, hasRecords ? allBytes : 0, Fields.BigEndian);
        PlaneDetail[] planes = hasRecords ? [.. Enumerable.Range(0, size.Planes).Select(PlaneOf)] : [];
        return new Acquisition
        {
            Channels = [.. Enumerable.Range(0, size.Channels).Select(ChannelOf)],
            Optics = DeltaVisionLenses.Find(Fields.Int16(LensAt)),
            Voxel = (Fields.Single(VoxelAt), Fields.Single(VoxelAt + 4), Fields.Single(VoxelAt + 8)),
            Planes = planes,
        }.Describe(size with { Description = header.Notes, Position = planes.FirstOrDefault()?.Position });

        double? Value(int plane, Recorded item) =>
            hasRecords && (int)item < floats ? records.Single(Section(plane) * recordBytes + 4 * (integers + (int)item)) : null;

        PlaneDetail PlaneOf(int plane) => new()
        {
            Time = Value(plane, Recorded.Time) is >= 0 and var time ? time : null,
            Exposure = Acquisition.Positive(Value(plane, Recorded.Exposure)),
            Position = Acquisition.Stage(Value(plane, Recorded.StageX), Value(plane, Recorded.StageY), Value(plane, Recorded.StageZ)),
        };

        Channel ChannelOf(int channel)
        {
            int wavelength = channel < MostWavelengths ? Fields.Int16(WavelengthsAt + 2 * channel) : 0;
            return new Channel(wavelength == 0 ? null : Text.Of(wavelength))
            {
                Emission = Acquisition.Wavelength(Value(channel, Recorded.Emission)) ?? wavelength,
                Excitation = Value(channel, Recorded.Excitation),
                Exposure = Value(channel, Recorded.Exposure),
            };
        }
    }
}
