namespace Faint.Instruments.Mrc;

/// <summary>An MRC2014 or CCP4 file, with IMOD's additions. Its columns, rows and sections are taken as they are stored.</summary>
internal static class MrcImage
{
    private const int ByteMode = 0, HalfMode = 12, RgbMode = 16, NibbleMode = 101;
    private const int GridAt = 28, CellAt = 40, AxesAt = 64, SpaceGroupAt = 88, ImodStampAt = 152, ImodFlagsAt = 156;
    private const int ImodStamp = 1146047817, ImodSignedBytes = 1;
    private const double AngstromsPerMicrometre = 1e4;

    public static IReadOnlyList<StoredImage> All(ImageSource source)
    {
        Stream stream = source.Stream;
        var header = MrcHeader.Read(stream);
        Samples samples = SamplesOf(header);
        int channels = header.Mode == RgbMode ? 3 : 1;
        long rowBytes = header.Mode == NibbleMode ? (header.Width + 1L) / 2 : (long)header.Width * channels * samples.Bytes;
        header.Check(stream, (double)rowBytes * header.Height, channels);

        int slices = SectionsPerVolume(header);
        FrameInfo info = new Acquisition { Voxel = Voxel(header.Fields) }.Describe(new FrameInfo(header.Width, header.Height)
        {
            Channels = channels,
            Slices = slices,
            Frames = header.Sections / slices,
            IsColour = channels == 3,
            Description = header.Notes,
        });
        var raster = new Raster(samples, header.Width, header.Height, channels * samples.Bytes, rowBytes);
        return [new StoredImage("", info, () => LazyFrame.Of(info, [samples], Read))];

        void Read(int plane, Band band)
        {
            long start = header.DataStart + plane / channels * rowBytes * header.Height + plane % channels;
            if (header.Mode == NibbleMode)
                ReadNibbles(stream, start, (int)rowBytes, band);
            else
                raster.Read(stream, start, band);
        }
    }

    private static Samples SamplesOf(MrcHeader header)
    {
        // The standard's bytes are signed, but IMOD's are not unless it says so.
        Fields fields = header.Fields;
        bool hasUnsignedBytes = fields.Int32(ImodStampAt) == ImodStamp && (fields.Int32(ImodFlagsAt) & ImodSignedBytes) == 0;
        return header.Mode switch
        {
            ByteMode => new(hasUnsignedBytes ? SampleKind.Unsigned : SampleKind.Signed, 8, BigEndian: false),
            RgbMode or NibbleMode => new(SampleKind.Unsigned, 8, BigEndian: false),
            HalfMode => new(SampleKind.Float, 16, fields.BigEndian),
            _ => header.CommonSamples(),
        };
    }

    // The space groups from 401 to 630 mark a series of volumes, each as deep as the grid.
    private static int SectionsPerVolume(MrcHeader header)
    {
        int depth = header.Fields.Int32(GridAt + 8);
        return header.Fields.Int32(SpaceGroupAt) is >= 401 and <= 630 && depth > 0 && header.Sections % depth == 0 ? depth : header.Sections;
    }

    private static (double? X, double? Y, double? Z) Voxel(Fields fields)
    {
        int[] axes = [.. Enumerable.Range(0, 3).Select(stored => fields.Int32(AxesAt + 4 * stored) - 1)];
        if (!axes.Order().SequenceEqual([0, 1, 2]))
            axes = [0, 1, 2];
        return (Step(axes[0]), Step(axes[1]), Step(axes[2]));

        double? Step(int axis) => fields.Single(CellAt + 4 * axis) / fields.Int32(GridAt + 4 * axis) / AngstromsPerMicrometre;
    }

    // Two pixels to a byte, the left one in its low half.
    private static void ReadNibbles(Stream stream, long start, int rowBytes, Band band)
    {
        var row = new byte[rowBytes];
        for (int y = 0; y < band.Height; y++)
        {
            stream.ReadAt(start + (long)(band.Top + y) * rowBytes, row);
            for (int x = 0; x < band.Width; x++)
                band.Values[y * band.Width + x] = (row[x / 2] >> (x % 2 * 4)) & 0xF;
        }
    }
}
