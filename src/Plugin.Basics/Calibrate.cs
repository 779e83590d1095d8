using System.Globalization;
using Faint.Basics.Combining;

namespace Faint.Basics;

[Contribution("calibrate", "Subtracts a dark frame and divides by a flat field. Negative values are kept.",
    Keywords = ["bias", "reduce", "shading"], Example = "light.fits --dark darks/ --flat flats/ -o calibrated.fits", Category = Categories.Prepare)]
internal sealed class Calibrate : Filter
{
    private const string Several = "Several frames are averaged, without their cosmic rays.";

    [Parameter($"A dark frame, which is an exposure of the same length with no light, or a constant level. {Several}",
        Unit = "ADU", TakesSeries = true)]
    public FrameOrNumber? Dark { get; set; }

    [Parameter($"A flat field, which is an exposure of even light, at any scale. {Several}", TakesSeries = true)]
    public Frame? Flat { get; set; }

    [Parameter($"The flat field's own dark or bias, if that has not been subtracted from it. {Several}", Unit = "ADU", TakesSeries = true)]
    public FrameOrNumber? FlatDark { get; set; }

    public override Frame Apply(Frame input, FilterContext context)
    {
        if (Flat is null && (Dark is null || FlatDark is not null))
            throw new BadInputException(
                FlatDark is null ? "calibrate has nothing to apply; give --dark, --flat or both" : "--flat-dark belongs to a flat; add --flat");
        FrameInfo info = input.Info;
        CheckShape(Dark?.Frame, "dark", info);
        CheckShape(FlatDark?.Frame, "flat's dark", info);
        CheckShape(Flat, "flat", info);
        context.Require(2.0 * sizeof(float) * info.Width * info.Height, $"a frame of {info.Width} x {info.Height}");
        Frame? dark = Dark?.Frame is { } darks ? Masters.Dark(darks, context).InRowOrder(info.RowOrder) : null;
        Frame? response = Flat is null ? null : Masters.Response(Flat, FlatDark, info, context);
        double level = Dark?.Number ?? 0;
        FrameInfo calibrated = info with
        {
            ChannelNoise = [.. Enumerable.Range(0, info.Channels).Select(info.NoiseOf).OfType<NoiseModel>()
                .Select((noise, channel) => noise with { Offset = noise.Offset - (dark is null ? level : Masters.Level(dark, channel)) })],
            IntegerBits = null,
            ChannelDetails = [.. info.ChannelDetails.Select(channel => channel with { Range = null })],
            Metadata = [.. info.Metadata.Where(entry => entry.Key is not ("SATURATE" or "SATLEVEL")), .. Saturation(input, Correct)],
        };
        return input.With(calibrated).Map((plane, index) =>
        {
            context.Progress((index + 1.0) / info.Planes);
            Correct(plane, index % info.Channels);
            return plane;
        });

        void Correct(float[] plane, int channel)
        {
            Masters.Subtract(plane, channel, dark, level);
            if (response is not null)
                Masters.Divide(plane, channel, response);
        }
    }

    private static void CheckShape(Frame? given, string name, FrameInfo info)
    {
        if (given?.Info is { } own && (own.Width != info.Width || own.Height != info.Height || (own.Channels != 1 && own.Channels != info.Channels)))
        {
            throw new BadInputException($"the {name} is {own.Width} x {own.Height} with {own.Channels} channels and the frame "
                + $"{info.Width} x {info.Height} with {info.Channels}; give one from the same camera and binning");
        }
    }

    // Saturated pixels no longer share one value, so the lowest that they now have goes into the header.
    private static IEnumerable<MetadataEntry> Saturation(Frame input, Action<float[], int> correct)
    {
        double top = double.TryParse(input.Info.Find("SATURATE") ?? input.Info.Find("SATLEVEL"), CultureInfo.InvariantCulture, out double stated)
            ? stated
            : input.Info.IntegerBits is int bits ? Math.Pow(2, bits) - 1 : double.PositiveInfinity;
        if (double.IsInfinity(top))
            return [];
        float[] plane = input.ReadPlane(0);
        foreach (ref float value in plane.AsSpan())
            value = value >= top ? value : float.NaN;
        correct(plane, 0);
        float lowest = plane.Where(value => value > top / 2).DefaultIfEmpty(float.NaN).Min();
        return float.IsFinite(lowest) ? [new MetadataEntry("SATURATE", Math.Floor(lowest).ToString(CultureInfo.InvariantCulture))] : [];
    }
}
