using System.Globalization;

namespace Faint.Basics;

[Contribution("calibrate", "Subtracts a dark frame and divides by a flat one. Negative values are kept.")]
internal sealed class Calibrate : Filter
{
    // A pixel that sees less than this share of the light is dead.
    private const float LeastResponse = 0.05f;

    [Parameter("An exposure of the same length with no light, or a level. A series is averaged.", Unit = "ADU")]
    public FrameOrNumber? Dark { get; set; }

    [Parameter("An exposure of even light, at any scale. A series is averaged.")]
    public Frame? Flat { get; set; }

    [Parameter("The flat's own dark or bias, if that has not been subtracted from it.", Unit = "ADU")]
    public FrameOrNumber? FlatDark { get; set; }

    public override Frame Apply(Frame input, FilterContext context)
    {
        if (Flat is null && (Dark is null || FlatDark is not null))
            throw new BadInputException(
                FlatDark is null ? "calibrate has nothing to apply; give --dark, --flat or both" : "--flat-dark belongs to a flat; add --flat");
        FrameInfo info = input.Info;
        float[][] dark = Master(Dark, "dark", info), flatDark = Master(FlatDark, "flat's dark", info);
        float[][]? flat = Flat is null
            ? null
            : [.. Master(new FrameOrNumber(Flat, 0), "flat", info).Zip(flatDark, (light, own) => Response(light, own, info))];
        FrameInfo calibrated = info with
        {
            ChannelNoise = [.. Enumerable.Range(0, info.Channels).Select(info.NoiseOf).OfType<NoiseModel>()
                .Select((noise, channel) => noise with { Offset = noise.Offset - Level(dark[channel]) })],
            IntegerBits = null,
            Metadata = [.. info.Metadata.Where(entry => entry.Key is not ("SATURATE" or "SATLEVEL")), .. Saturation(input, Correct)],
        };
        return input.With(calibrated).Map((plane, index) =>
        {
            context.Progress((index + 1.0) / info.Planes);
            return Correct(plane, index);
        });

        float[] Correct(float[] plane, int index) =>
            [.. plane.Select((value, i) => (value - dark[index % info.Channels][i]) / (flat?[index % info.Channels][i] ?? 1))];
    }

    private static double Level(float[] dark) => dark.Where(float.IsFinite).DefaultIfEmpty().Average(value => (double)value);

    // Saturated pixels no longer share one value, so the lowest that they now have goes into the header.
    private static IEnumerable<MetadataEntry> Saturation(Frame input, Func<float[], int, float[]> correct)
    {
        float[] plane = input.ReadPlane(0);
        double top = double.TryParse(input.Info.Find("SATURATE") ?? input.Info.Find("SATLEVEL"), CultureInfo.InvariantCulture, out double stated)
            ? stated
            : input.Info.IntegerBits is int bits ? Math.Pow(2, bits) - 1 : double.MaxValue;
        float[] saturated = [.. correct(plane, 0).Where((value, i) => plane[i] >= top && value > top / 2)];
        return saturated.Length == 0 ? [] : [new MetadataEntry("SATURATE", Math.Floor(saturated.Min()).ToString(CultureInfo.InvariantCulture))];
    }

    // One plane for each of the frame's channels.
    private static float[][] Master(FrameOrNumber? given, string name, FrameInfo info)
    {
        if (given?.Frame?.InRowOrder(info.RowOrder) is not Frame frame)
            return [.. Enumerable.Repeat<float[]>([.. Enumerable.Repeat((float)(given?.Number ?? 0), info.Width * info.Height)], info.Channels)];
        FrameInfo own = frame.Info;
        if (own.Width != info.Width || own.Height != info.Height || (own.Channels != 1 && own.Channels != info.Channels))
        {
            throw new BadInputException($"the {name} is {own.Width} x {own.Height} with {own.Channels} channels and the frame "
                + $"{info.Width} x {info.Height} with {info.Channels}; give one from the same camera and binning");
        }

        return [.. Enumerable.Range(0, info.Channels).Select(channel => Enumerable.Range(0, own.Planes / own.Channels)
            .Select(i => frame.ReadPlane(i * own.Channels + channel % own.Channels))
            .Aggregate(new float[info.Width * info.Height],
                (mean, plane) => [.. mean.Zip(plane, (sum, value) => sum + value * own.Channels / own.Planes)]))];
    }

    // A mosaic's sites are each scaled to a median of 1, or the flat's colour would tint the frame.
    private static float[] Response(float[] light, float[] dark, FrameInfo info)
    {
        bool mosaic = info.Find("BAYERPAT") is not null;
        float[] response = [.. light.Zip(dark, (value, own) => value - own)];
        foreach (var site in Enumerable.Range(0, response.Length).GroupBy(i => mosaic ? i / info.Width % 2 * 2 + i % info.Width % 2 : 0))
        {
            float[] sorted = [.. site.Select(i => response[i]).Where(float.IsFinite).DefaultIfEmpty().Order()];
            float median = sorted[sorted.Length / 2] > 0
                ? sorted[sorted.Length / 2]
                : throw new BadInputException("the flat holds no light; check --flat and --flat-dark");
            foreach (int i in site)
                response[i] = response[i] >= LeastResponse * median ? response[i] / median : float.NaN;
        }

        return response;
    }
}
