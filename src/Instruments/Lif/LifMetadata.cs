using System.Globalization;
using System.Xml.Linq;

namespace Faint.Instruments.Lif;

/// <summary>What a LIF's XML says of an image's voxels, channels, times and place.</summary>
internal static class LifMetadata
{
    private const double MicrometresPerMetre = 1e6, NanometresPerMetre = 1e9;

    // For computed images, LAS X labels a count of pixels as metres.
    private const double WidestStep = 0.01;

    public static FrameInfo Describe(LifSeries series, LifLayout layout, int image, FrameInfo size)
    {
        var hardware = new LifHardware(series.Image, layout.Detectors.Length);
        XElement[] scalings = [.. series.Image.All("Attachment/ChannelScalingInfo")];
        DateTime?[] stamps = TimeStamps(series.Image);
        return new Acquisition
        {
            Channels = [.. Enumerable.Range(0, size.Channels).Select(ChannelOf)],
            Optics = hardware.Optics,
            Voxel = layout.Rows?.Axis == LifAxis.Time ? default : (Step(layout.Columns), Step(layout.Rows), Step(layout.Slices)),
            Interval = layout.Times is [{ Axis: LifAxis.Time } time] ? time.Step : null,
            Planes = Planes(stamps, series.Length, layout, image, size),
        }.Describe(size with
        {
            Description = series.Image.Words("@TextDescription"),
            Acquired = stamps.Min(),
            Position = TilePosition(series.Image, layout, image) ?? hardware.Stage,
        });

        Channel ChannelOf(int index)
        {
            var (detector, step) = layout.Split(index);
            Channel channel = Displayed(hardware.Channels[detector.Index], detector.Description, scalings.ElementAtOrDefault(detector.Index));
            return LifLayout.Unfold(layout.Sweeps, step).Aggregate(channel, Swept);
        }
    }

    private static double? Step(Dimension? dimension) =>
        dimension?.Step is double metres && Math.Abs(metres) < WidestStep ? Math.Abs(metres) * MicrometresPerMetre : null;

    private static Channel Displayed(Channel channel, XElement description, XElement? scaling)
    {
        // The display's ends are shares of the detector's range.
        double? least = description.Number("@Min"), range = description.Number("@Max") - least;
        XElement? dye = description.All("ChannelProperty").FirstOrDefault(property => property.Words("Key") == "DyeName");
        return channel with
        {
            Name = LifHardware.DyeName(dye.Words("Value")) ?? channel.Name,
            Colour = description.Words("@LUTName")?.ToUpperInvariant() switch
            {
                "RED" => new Rgb(255, 0, 0),
                "GREEN" => new Rgb(0, 255, 0),
                "BLUE" => new Rgb(0, 0, 255),
                "CYAN" => new Rgb(0, 255, 255),
                "MAGENTA" => new Rgb(255, 0, 255),
                "YELLOW" => new Rgb(255, 255, 0),
                "GRAY" or "GREY" => new Rgb(255, 255, 255),
                _ => null,
            },
            Range = (least + scaling.Number("@BlackValue") * range, least + scaling.Number("@WhiteValue") * range) is (double low, double high)
                ? new DisplayRange(low, high)
                : null,
        };
    }

    private static Channel Swept(Channel channel, (Dimension Dimension, int Index) step)
    {
        double? wavelength = Acquisition.Wavelength((step.Dimension.Origin + step.Index * step.Dimension.Step) * NanometresPerMetre);
        string label = wavelength is double known ? $"{Text.Of(Math.Round(known, 1))} nm" : $"step {step.Index}";
        channel = channel with { Name = $"{channel.Name} {label}".Trim() };
        return step.Dimension.Axis == LifAxis.Emission ? channel with { Emission = wavelength } : channel with { Excitation = wavelength };
    }

    private static StagePosition? TilePosition(XElement series, LifLayout layout, int image)
    {
        int index = LifLayout.Unfold(layout.Others, image).FirstOrDefault(step => step.Dimension.Axis == LifAxis.Tile).Index;
        XElement[] tiles = [.. series.All("Attachment/Tile")];

        // A merged image still lists the tiles that it was made of.
        XElement? tile = tiles.Length == 1 || layout.Others.Any(other => other.Axis == LifAxis.Tile) ? tiles.ElementAtOrDefault(index) : null;
        return Acquisition.Stage(
            tile.Number("@PosX") * MicrometresPerMetre, tile.Number("@PosY") * MicrometresPerMetre, tile.Number("@PosZ") * MicrometresPerMetre);
    }

    // Windows file times: in hexadecimal from LAS X 3, and as two halves before.
    private static DateTime?[] TimeStamps(XElement series)
    {
        XElement? list = series.At("TimeStampList");
        IEnumerable<long> ticks = list?.HasElements == true
            ? list.All("TimeStamp").Select(stamp => (Half(stamp, "@HighInteger") << 32) | Half(stamp, "@LowInteger"))
            : (list?.Value ?? "").Split(default(char[]), StringSplitOptions.RemoveEmptyEntries)
                .Select(word => long.TryParse(word, NumberStyles.HexNumber, CultureInfo.InvariantCulture, out long value) ? value : 0);
        long latest = DateTime.MaxValue.ToFileTimeUtc();
        return [.. ticks.Select(value => value > 0 && value <= latest ? DateTime.FromFileTimeUtc(value) : (DateTime?)null)];

        static long Half(XElement stamp, string name) => (uint)long.CreateSaturating(stamp.Number(name) ?? 0);
    }

    // There is a stamp for each stored plane, in the order of their bytes.
    private static PlaneDetail[] Planes(DateTime?[] stamps, long seriesBytes, LifLayout layout, int image, FrameInfo size)
    {
        long planeBytes = size.Height * (layout.Rows?.Stride ?? 0);
        if (planeBytes == 0 || stamps.Length != seriesBytes / planeBytes)
            return [];
        DateTime? first = stamps.Min();
        return
        [
            .. Enumerable.Range(0, size.Planes)
            .Select(plane => stamps.ElementAtOrDefault((int)(layout.Offset(image, size.Place(plane)) / planeBytes)))
                .Select(stamp => new PlaneDetail { Time = (stamp - first)?.TotalSeconds }),
        ];
    }
}
