using System.Globalization;
using System.Xml.Linq;

namespace Faint.Instruments.Lif;

/// <summary>The values of DimID.</summary>
internal enum LifAxis
{
    X = 1,
    Y,
    Z,
    Time,
    Emission,
    Rotation,
    LineBlock,
    TimeBlock,
    Excitation,
    Tile,
}

/// <summary>One axis of a series. Its origin and length are in metres or seconds, and its stride in bytes.</summary>
internal sealed record Dimension(LifAxis Axis, int Count, long Stride, double? Origin, double? Length)
{
    public double? Step => Count > 1 ? Length / (Count - 1) : null;
}

/// <summary>A detector's channel, by its place in the XML, with the byte at which it starts.</summary>
internal sealed record LifChannel(int Index, XElement Description, Samples Samples, long Offset);

/// <summary>Which of a series' dimensions make the rows, channels, slices, time points and separate images.</summary>
internal sealed class LifLayout
{
    public LifLayout(LifSeries series)
    {
        Dimension[] all = [.. series.Image.All("ImageDescription/Dimensions/DimensionDescription").Select(DimensionOf)];
        LifChannel[] channels = [.. series.Image.All("ImageDescription/Channels/ChannelDescription").Select(ChannelOf)];
        IsColour = channels.Select(Primary).Order().SequenceEqual([1, 2, 3]);
        Detectors = [.. channels.OrderBy(channel => IsColour ? Primary(channel) : channel.Offset)];

        // An xz scan has its rows along z, and a line scan along time.
        List<Dimension> rest = [.. all.Where(dimension => dimension.Count > 1).OrderBy(dimension => dimension.Stride)];
        Columns = Take(rest, LifAxis.X);
        Rows = Take(rest, LifAxis.Y) ?? Take(rest, LifAxis.Z) ?? Take(rest, LifAxis.Time);
        Slices = Take(rest, LifAxis.Z);
        Sweeps = [.. rest.Where(dimension => dimension.Axis is LifAxis.Emission or LifAxis.Excitation)];
        Times = [.. rest.Where(dimension => dimension.Axis is LifAxis.Time or LifAxis.LineBlock or LifAxis.TimeBlock)];
        Others = [.. rest.Except(Sweeps).Except(Times)];

        // A series that was stopped keeps the number of time points that was asked for.
        if (Times is [Dimension { Stride: > 0 } time] && time.Stride == all.Max(dimension => dimension.Count > 1 ? dimension.Stride : 0)
            && series.Length / time.Stride is > 0 and long held && held < time.Count && Extent > series.Length)
        {
            PlannedFrames = time.Count;
            Times = [time with { Count = (int)held, Length = time.Step * (held - 1) }];
        }
    }

    public bool IsColour { get; }

    public LifChannel[] Detectors { get; }

    public Dimension? Columns { get; }

    public Dimension? Rows { get; }

    public Dimension? Slices { get; }

    /// <summary>The steps of a sweep of wavelengths, which count as further channels of each detector.</summary>
    public Dimension[] Sweeps { get; }

    public Dimension[] Times { get; }

    /// <summary>Tiles, rotations and the like, each of which is an image.</summary>
    public Dimension[] Others { get; }

    /// <summary>How many time points were asked for, if fewer were taken.</summary>
    public int? PlannedFrames { get; }

    /// <summary>The bytes that the series needs.</summary>
    public double Extent => Detectors.Select(channel => (double)channel.Offset + channel.Samples.Bytes).DefaultIfEmpty().Max()
        + Dimensions.Sum(dimension => (dimension.Count - 1.0) * dimension.Stride);

    /// <summary>The bytes that its samples would fill if nothing lay between them.</summary>
    public double SampleBytes => Detectors.Sum(channel => (double)channel.Samples.Bytes) * Product(Dimensions);

    private IEnumerable<Dimension> Dimensions => new[] { Columns, Rows, Slices }.OfType<Dimension>().Concat([.. Sweeps, .. Times, .. Others]);

    public static double Product(IEnumerable<Dimension> dimensions) => dimensions.Aggregate(1.0, (product, dimension) => product * dimension.Count);

    /// <summary>The index along each of several dimensions that count as one, where the first runs fastest.</summary>
    public static IEnumerable<(Dimension Dimension, int Index)> Unfold(Dimension[] dimensions, int index)
    {
        foreach (Dimension dimension in dimensions)
        {
            yield return (dimension, index % dimension.Count);
            index /= dimension.Count;
        }
    }

    public FrameInfo Size()
    {
        double channels = Detectors.Length * Product(Sweeps);
        Limits.CheckSize(1, 1, channels * (Slices?.Count ?? 1) * Product(Times));
        return new FrameInfo(Columns?.Count ?? 1, Rows?.Count ?? 1)
        {
            Channels = (int)channels,
            Slices = Slices?.Count ?? 1,
            Frames = (int)Product(Times),
            IsColour = IsColour && channels == 3,
        };
    }

    /// <summary>The detector of one of the frame's channels, and its step in the sweeps.</summary>
    public (LifChannel Detector, int Step) Split(int channel) => (Detectors[channel / (int)Product(Sweeps)], channel % (int)Product(Sweeps));

    /// <summary>The byte of the series at which a plane of one of its images starts.</summary>
    public long Offset(int image, (int Channel, int Slice, int Time) place)
    {
        var (detector, step) = Split(place.Channel);
        return detector.Offset + place.Slice * (Slices?.Stride ?? 0) + Along(Sweeps, step) + Along(Times, place.Time) + Along(Others, image);

        static long Along(Dimension[] dimensions, int index) => Unfold(dimensions, index).Sum(step => step.Index * step.Dimension.Stride);
    }

    // 1, 2 and 3 for red, green and blue, and 0 for grey.
    private static long Primary(LifChannel channel) => Whole(channel.Description, "ChannelTag");

    private static Dimension? Take(List<Dimension> dimensions, LifAxis axis)
    {
        Dimension? found = dimensions.Find(dimension => dimension.Axis == axis);
        if (found is not null)
            dimensions.Remove(found);
        return found;
    }

    private static long Whole(XElement element, string name) =>
        long.TryParse(element.Words("@" + name), NumberStyles.None, CultureInfo.InvariantCulture, out long value)
            ? value
            : throw Faults.Damaged($"its XML has a {name} that is no count");

    private static Dimension DimensionOf(XElement element)
    {
        double? scale = element.Words("@Unit") switch { null => null, "m" or "s" => 1, "ms" => 1e-3, var unit => Units.Micrometres(unit) / 1e6 };
        return new Dimension(
            (LifAxis)int.CreateSaturating(Whole(element, "DimID")),
            int.CreateSaturating(Whole(element, "NumberOfElements")),
            Whole(element, "BytesInc"),
            element.Number("@Origin") * scale,
            element.Number("@Length") * scale);
    }

    private static LifChannel ChannelOf(XElement element, int index)
    {
        long bits = Whole(element, "Resolution");
        var samples = new Samples(
            Whole(element, "DataType") == 1 ? SampleKind.Float : SampleKind.Unsigned,
            bits switch { <= 8 => 8, <= 16 => 16, <= 32 => 32, _ => 64 },
            BigEndian: false);
        return bits is > 0 and <= 64 && samples.IsKnown
            ? new LifChannel(index, element, samples, Whole(element, "BytesInc"))
            : throw Faults.Damaged($"its samples are given {bits} bits");
    }
}
