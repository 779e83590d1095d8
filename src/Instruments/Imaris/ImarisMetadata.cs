using System.Globalization;

namespace Faint.Instruments.Imaris;

/// <summary>What the attributes under DataSetInfo say of an image. All of them are text.</summary>
internal sealed class ImarisMetadata(Hdf5File file, string group)
{
    private const int TableColours = 256;
    private readonly Dictionary<string, string> image = file.Attributes(group + "/Image");

    public string Title => Stated(image, "Name") ?? "";

    public double? Number(string name) => Number(image, name);

    public FrameInfo Describe(FrameInfo size)
    {
        Dictionary<string, string>[] channels = [.. Enumerable.Range(0, size.Channels).Select(index => file.Attributes($"{group}/Channel {index}"))];
        Dictionary<string, string> timeInfo = file.Attributes(group + "/TimeInfo");
        DateTime?[] times = [.. Enumerable.Range(1, size.Frames).Select(time => Date(Stated(timeInfo, $"TimePoint{time}")))];
        return new Acquisition
        {
            Channels = [.. channels.Select(ChannelOf)],
            Optics = new Optics
            {
                Aperture = Acquisition.Positive(Number("NumericalAperture")) ?? Number(channels[0], "NumericalAperture"),
                Magnification = Number("LensPower"),
                ImmersionIndex = Number(channels[0], "RefractionIndexImmersion"),
                SampleIndex = Number(channels[0], "RefractionIndexEmbedding"),
                Mode = Number(channels[0], "LSMPhotons") > 1 ? "MultiPhotonMicroscopy" : Mode(Stated(image, "MicroscopeMode") ?? ""),
            },
            Voxel = (Step(0, size.Width), Step(1, size.Height), Step(2, size.Slices)),
            Planes = size.Frames == 1
                ? []
                : [.. Enumerable.Range(0, size.Planes)
                    .Select(plane => new PlaneDetail { Time = (times[size.Place(plane).Time] - times[0])?.TotalSeconds })],
        }.Describe(size with
        {
            Title = Title,
            Description = Stated(image, "Description"),
            Acquired = Date(Stated(image, "RecordingDate")) ?? times[0],
        });
    }

    // Imaris writes such as "(name not specified)" for no text.
    private static string? Stated(Dictionary<string, string> attributes, string name) =>
        attributes.GetValueOrDefault(name) is [_, ..] text && !text.EndsWith(" not specified)", StringComparison.Ordinal) ? text : null;

    private static double[] Numbers(Dictionary<string, string> attributes, string name) =>
        [.. (Stated(attributes, name) ?? "").Split(' ').Select(Text.Number).OfType<double>()];

    // A unit may follow, as in "561 nm" or "60x".
    private static double? Number(Dictionary<string, string> attributes, string name) =>
        Text.Number(Stated(attributes, name)?.Split(' ')[0].TrimEnd('n', 'm', 'x', 'X'));

    private static DateTime? Date(string? text) => DateTime.TryParse(text, CultureInfo.InvariantCulture, out DateTime date) ? date : null;

    private static Rgb ColourOf(double[] shares)
    {
        return new Rgb(Level(shares[0]), Level(shares[1]), Level(shares[2]));

        static byte Level(double share) => byte.CreateSaturating(Math.Round(share * byte.MaxValue));
    }

    private static string? Mode(string stated)
    {
        return Says("spinning") ? "SpinningDiskConfocal"
            : Says("confocal") ? "LaserScanningConfocalMicroscopy"
            : Says("wide") ? "WideField"
            : null;

        bool Says(string word) => stated.Contains(word, StringComparison.OrdinalIgnoreCase);
    }

    private static Channel ChannelOf(Dictionary<string, string> channel)
    {
        double? emission = Number(channel, "LSMEmissionWavelength"), excitation = Number(channel, "LSMExcitationWavelength");
        double[][] table = Stated(channel, "ColorMode") == "TableColor"
            ? [.. Numbers(channel, "ColorTable").Chunk(3).Where(row => row.Length == 3)] : [];

        // Where Imaris knows neither wavelength, it gives both the same default.
        bool areKnown = emission != excitation;
        return new Channel(Stated(channel, "Name"))
        {
            Colour = table.Length == 0 && Numbers(channel, "Color") is [_, _, _] shares ? ColourOf(shares) : null,
            Table = table.Length == 0
                ? [] : [.. Enumerable.Range(0, TableColours).Select(level => ColourOf(table[level * table.Length / TableColours]))],
            Range = Numbers(channel, "ColorRange") is [double low, double high] ? new DisplayRange(low, high) : null,
            Emission = areKnown ? emission : null,
            Excitation = areKnown ? excitation : null,
        };
    }

    // The extents run from the outer edge of the first voxel to that of the last.
    private double? Step(int axis, int count) =>
        (Number($"ExtMax{axis}") - Number($"ExtMin{axis}")) / count * Units.Micrometres(Stated(image, "Unit") ?? "um");
}
