using BitMiracle.LibTiff.Classic;

namespace Faint.Formats.Tiff;

/// <summary>The lines of key=value in which ImageJ keeps a stack's axes and calibration. Our own notes go among them.</summary>
internal sealed class ImageJDescription
{
    private const string Composite = "composite", OneColour = "color", Grey = "grayscale", StraightLine = "0", SpacingNote = Notes.Prefix + "spacing";

    // What ImageJ gives the channels of a file that has no lookup tables.
    private static readonly Rgb[] UsualColours =
        [new(255, 0, 0), new(0, 255, 0), new(0, 0, 255), new(255, 255, 255), new(0, 255, 255), new(255, 0, 255), new(255, 255, 0)];

    private readonly Dictionary<string, string> values;

    private ImageJDescription(string text) => values = Text.Pairs(text);

    public int Images => Count("images");

    public string? DisplayMode => Find("mode") is Composite or OneColour or Grey ? Find("mode") : null;

    public static ImageJDescription? Parse(string? text) =>
        text?.StartsWith("ImageJ=", StringComparison.Ordinal) == true ? new ImageJDescription(text) : null;

    /// <summary>The description of a frame whose pages hold that many of its channels each.</summary>
    public static string Format(FrameInfo info, int samples, DisplayRange range)
    {
        int channels = info.Channels / samples;
        PixelSize? size = info.PixelSize;
        bool hasRange = samples == 1 && range.High > range.Low;
        (string Key, string? Value)[] lines =
        [
            ("ImageJ", "1.11a"), ("images", $"{info.Planes / samples}"), ("channels", Above1(channels)), ("slices", Above1(info.Slices)),
            ("frames", Above1(info.Frames)), ("hyperstack", info.Planes > samples ? "true" : null), ("mode", channels == 1 ? null : ModeOf(info)),
            ("unit", size is null ? null : size.Unit == "um" ? "micron" : Plain(Text.Escape(size.Unit))),
            ("spacing", size?.Z is double z ? Text.Of(z) : null), ("finterval", size?.Interval is double t ? Text.Of(t) : null),
            ("min", hasRange ? Text.Of(range.Low) : null), ("max", hasRange ? Text.Of(range.High) : null),
            (SpacingNote, size is { Z: null } && info.Slices > 1 ? "unknown" : null),
            .. TiffNotes.Of(info).Concat(TiffNotes.OfAcquisition(info)).Select(note => (note.Key, Plain(note.Value))),
        ];
        return string.Concat(lines.Where(line => line.Value is not null).Select(line => $"{line.Key}={line.Value}\n"));

        static string? Above1(int count) => count > 1 ? $"{count}" : null;

        // ImageJ looks for "images=" anywhere in the text, so no value may hold an equals sign.
        static string Plain(string value) => value.Replace("=", "\\u003D", StringComparison.Ordinal);
    }

    /// <summary>Takes a description in which each page is a slice, and gives it all that ImageJ has written on the first page.</summary>
    public FrameInfo Apply(FrameInfo info, TiffDirectory first)
    {
        int samples = info.Channels, channels = Count("channels"), slices = Count("slices"), frames = Count("frames");
        if ((double)channels * slices * frames == info.Slices)
            info = info with { Channels = samples * channels, Slices = slices, Frames = frames };
        info = TiffNotes.ApplyAcquisition(TiffNotes.Apply(info, Find), Find) with { PixelSize = Calibration(info, first) ?? info.PixelSize };
        info = ImageJBlocks.Read(first).Apply(info, samples);
        bool hasUsualColours = DisplayMode is Composite or OneColour && !info.IsColour && info.Channels > 1 && info.Channels <= UsualColours.Length;
        return hasUsualColours ? info.WithChannels((channel, number) => channel with { Colour = channel.Colour ?? UsualColours[number] }) : info;
    }

    /// <summary>Applies a calibration that is a straight line, which is also how ImageJ stores signed 16-bit values.</summary>
    public Samples Calibrate(Samples samples, ImageSource source)
    {
        if (Find("cf") is not string function || samples is not { Kind: SampleKind.Unsigned, Bits: 8 or 16 })
            return samples;
        if (function == StraightLine && Text.Number(Find("c0")) is double zero && Text.Number(Find("c1")) is double scale and not 0)
            return samples with { Zero = zero, Scale = scale };
        source.Warn("its ImageJ calibration is no straight line, so the values are the stored ones; to apply it, make the image 32-bit in ImageJ");
        return samples;
    }

    private static string ModeOf(FrameInfo info)
    {
        bool hasColours = info.ChannelDetails.Any(channel => channel.Colour is var (red, green, blue) && (red != green || green != blue));
        return info.IsColour ? Composite : !hasColours ? Grey : (info.Source as TiffSource)?.DisplayMode ?? Composite;
    }

    private PixelSize? Calibration(FrameInfo info, TiffDirectory first)
    {
        string? unit = Find("unit") is string text ? Text.Unescape(text) : null;
        double? spacing = Text.Number(Find("spacing")), interval = Text.Number(Find("finterval")) * Units.Seconds(Find("tunit"));
        if (unit is null && spacing is null && interval is null)
            return null;

        // ImageJ leaves out a spacing of 1, and we leave out one that is not known.
        bool isOurs = values.Keys.Any(key => key.StartsWith(Notes.Prefix, StringComparison.Ordinal));
        if (info.Slices > 1 && Units.Micrometres(unit) is not null && !isOurs)
            spacing ??= 1;
        double across = first.Fraction(TiffTag.XRESOLUTION) ?? 1, down = first.Fraction(TiffTag.YRESOLUTION) ?? across;
        return new PixelSize(1 / across, InUnit("yunit") / down, Units.Micrometres(unit) == 1 ? "um" : unit ?? "pixel")
        {
            Z = spacing * InUnit("zunit"),
            Interval = interval,
        };

        // An axis may have a unit of its own.
        double InUnit(string key) => Units.Micrometres(Find(key) is string own ? Text.Unescape(own) : null) / Units.Micrometres(unit) ?? 1;
    }

    private string? Find(string key) => values.GetValueOrDefault(key);

    private int Count(string key) => int.TryParse(Find(key), out int count) && count > 0 ? count : 1;
}
