namespace Faint.Instruments;

/// <summary>What a file says of how an image was made. Each reader fills it in as the file has it, and it drops what cannot be true.</summary>
internal sealed record Acquisition
{
    private const double ShortestWavelength = 200, LongestWavelength = 2000;

    public IReadOnlyList<Channel> Channels { get; init; } = [];

    /// <summary>Its wavelengths are left to <see cref="Channels"/>.</summary>
    public Optics Optics { get; init; } = new();

    /// <summary>In micrometres.</summary>
    public (double? X, double? Y, double? Z) Voxel { get; init; }

    /// <summary>Seconds between time points. When it is absent, the times of the planes give it.</summary>
    public double? Interval { get; init; }

    public IReadOnlyList<PlaneDetail> Planes { get; init; } = [];

    /// <summary>The refractive index of a medium, by any of the names that vendors give it.</summary>
    public static double? IndexOf(string? medium) => medium?.ToUpperInvariant() switch
    {
        "AIR" or "DRY" => 1,
        "WATER" or "WATERDIPPING" => 1.333,
        "SILICONE" or "SILICONEOIL" => 1.406,
        "GLYCEROL" or "GLYC" => 1.47,
        "OIL" => 1.518,
        _ => null,
    };

    public static double? Positive(double? value) => value is > 0 and < double.PositiveInfinity ? value : null;

    public static double? Wavelength(double? nanometres) => nanometres is >= ShortestWavelength and <= LongestWavelength ? nanometres : null;

    /// <summary>Null unless some coordinate is known.</summary>
    public static StagePosition? Stage(double? x, double? y, double? z) =>
        new StagePosition(Finite(x), Finite(y), Finite(z)) is var position && position != default ? position : null;

    /// <summary>The diameter of a pinhole in Airy units, from that of its image in the specimen in micrometres.</summary>
    public static double? AiryUnits(double? diameter, double? emission, double? aperture) =>
        Positive(diameter / (1.22 * Wavelength(emission) / 1000 / aperture));

    /// <summary>The frame's description, from its axes and whatever else the reader has put there.</summary>
    public FrameInfo Describe(FrameInfo info)
    {
        ChannelDetail[] details = [.. Channels.Select(Detail)];
        double?[] emissions = [.. Channels.Select(channel => Wavelength(channel.Emission))];
        bool hasSomeEmissions = emissions.Contains(null) && emissions.Any(emission => emission is not null);
        return info with
        {
            Title = string.IsNullOrWhiteSpace(info.Title) ? null : info.Title,
            Description = string.IsNullOrWhiteSpace(info.Description) ? null : info.Description,
            ChannelNames = Channels.Any(channel => !string.IsNullOrEmpty(channel.Name)) ? [.. Channels.Select(channel => channel.Name ?? "")] : [],
            ChannelDetails = details.Any(detail => detail != new ChannelDetail()) ? details : [],
            PlaneDetails = Planes.Any(plane => plane != new PlaneDetail()) ? Planes : [],
            PixelSize = Spacing(info),
            Optics = Microscope(emissions),

            // The optics hold a wavelength for every channel or for none, so the user needs the known ones to complete --wavelength.
            Metadata = hasSomeEmissions
                ? [new MetadataEntry("Emission",
                    string.Join(',', emissions.Select(value => value is double known ? Text.Of(Math.Round(known)) : "?")))]
                : [],
        };
    }

    private static double? Finite(double? value) => value is double known && double.IsFinite(known) ? known : null;

    private static ChannelDetail Detail(Channel channel) => new()
    {
        Colour = channel.Colour,
        Table = channel.Table,
        Range = Positive(channel.Range?.High - channel.Range?.Low) is null ? null : channel.Range,
        Exposure = Positive(channel.Exposure),
    };

    private static double[] AllOrNone(double?[] values) => values.Contains(null) ? [] : [.. values.OfType<double>()];

    private Optics? Microscope(double?[] emissions)
    {
        double? aperture = Positive(Optics.Aperture);
        bool hasPinhole = Optics.Mode?.Contains("Confocal", StringComparison.Ordinal) == true;
        Optics optics = Optics with
        {
            Aperture = aperture,

            // Programs leave the index at 1 when nobody has set it, even for an oil objective.
            ImmersionIndex = Optics.ImmersionIndex >= 1 && !(Optics.ImmersionIndex <= aperture) ? Optics.ImmersionIndex : null,
            SampleIndex = Optics.SampleIndex >= 1 ? Optics.SampleIndex : null,
            Magnification = Positive(Optics.Magnification),
            SheetAperture = Positive(Optics.SheetAperture),
            IsConfocal = hasPinhole,
            Pinhole = hasPinhole ? Positive(Optics.Pinhole) : null,
            Wavelengths = AllOrNone(emissions),
            Excitations = AllOrNone([.. Channels.Select(channel => Wavelength(channel.Excitation))]),
        };
        return optics is { Aperture: null, Magnification: null, Objective: null, Mode: null, Wavelengths: [], Excitations: [] } ? null : optics;
    }

    private PixelSize? Spacing(FrameInfo info)
    {
        double? interval = info.Frames > 1 ? Positive(Interval) ?? MedianInterval(info) : null;
        if (Positive(Voxel.X) is double x)
            return new PixelSize(x, Positive(Voxel.Y) ?? x, "um") { Z = Positive(Voxel.Z), Interval = interval };
        return interval is null ? null : new PixelSize(1, 1, "pixel") { Interval = interval };
    }

    private double? MedianInterval(FrameInfo info)
    {
        double?[] times = [.. Planes.Where((_, plane) => plane % (info.Channels * info.Slices) == 0).Select(plane => plane.Time)];
        double[] steps = [.. times.Zip(times.Skip(1), (earlier, later) => later - earlier).OfType<double>().Order()];
        return steps.Length == 0 ? null : Positive(steps[steps.Length / 2]);
    }
}
