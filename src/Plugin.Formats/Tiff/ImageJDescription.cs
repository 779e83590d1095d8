namespace Faint.Formats.Tiff;

/// <summary>The lines of key=value in which ImageJ keeps a stack's axes and calibration. Our own notes go among them.</summary>
internal sealed class ImageJDescription
{
    private const string Colour = Notes.Prefix + "colour";
    private readonly Dictionary<string, string> values;

    private ImageJDescription(string text) => values = Text.Pairs(text);

    public int Images => Count("images");

    public static ImageJDescription? Parse(string? text) =>
        text?.StartsWith("ImageJ=", StringComparison.Ordinal) == true ? new ImageJDescription(text) : null;

    /// <summary>The description of a frame whose pages hold that many of its channels each.</summary>
    public static string Format(FrameInfo info, int samples, (double Low, double High) range)
    {
        int channels = info.Channels / samples;
        PixelSize? size = info.PixelSize;
        (string Key, string? Value)[] lines =
        [
            ("ImageJ", "1.11a"), ("images", $"{info.Planes / samples}"), ("channels", Above1(channels)), ("slices", Above1(info.Slices)),
            ("frames", Above1(info.Frames)), ("hyperstack", info.Planes > samples ? "true" : null),
            ("mode", channels == 1 ? null : info.IsColour ? "composite" : "grayscale"),
            ("unit", size is null ? null : size.Unit == "um" ? "micron" : Text.Escape(size.Unit)),
            ("spacing", size?.Z is double z ? Text.Of(z) : null), ("finterval", size?.Interval is double t ? Text.Of(t) : null),
            ("min", range.High > range.Low ? Text.Of(range.Low) : null), ("max", range.High > range.Low ? Text.Of(range.High) : null),
            (Colour, info.IsColour ? "true" : null),

            // ImageJ looks for "images=" anywhere in the text, so no value may hold an equals sign.
            .. Notes.Of(info).Select(note => (note.Key, note.Value.Replace("=", "\\u003D", StringComparison.Ordinal))),
        ];
        return string.Concat(lines.Where(line => line.Value is not null).Select(line => $"{line.Key}={line.Value}\n"));

        static string? Above1(int count) => count > 1 ? $"{count}" : null;
    }

    /// <summary>Takes a description in which each page is a slice, and gives it the axes and calibration that are written here.</summary>
    public FrameInfo Apply(FrameInfo info, double? xResolution, double? yResolution)
    {
        int channels = Count("channels"), slices = Count("slices"), frames = Count("frames");
        if ((double)channels * slices * frames == info.Slices)
            info = info with { Channels = info.Channels * channels, Slices = slices, Frames = frames };
        string? unit = Find("unit") is string text ? Text.Unescape(text) : null;
        double? spacing = Text.Number(Find("spacing")), interval = Text.Number(Find("finterval")) * Units.Seconds(Find("tunit"));
        return Notes.Apply(info, Find) with
        {
            IsColour = info.Channels == 3 && (info.IsColour || Find(Colour) == "true"),
            PixelSize = unit is null && spacing is null && interval is null ? info.PixelSize
                : new PixelSize(1 / (xResolution ?? 1), InUnit("yunit") / (yResolution ?? xResolution ?? 1),
                    Units.Micrometres(unit) == 1 ? "um" : unit ?? "pixel")
                {
                    Z = spacing * InUnit("zunit"),
                    Interval = interval,
                },
        };

        // An axis may have a unit of its own.
        double InUnit(string key) => Units.Micrometres(Find(key) is string own ? Text.Unescape(own) : null) / Units.Micrometres(unit) ?? 1;
    }

    private string? Find(string key) => values.GetValueOrDefault(key);

    private int Count(string key) => int.TryParse(Find(key), out int count) && count > 0 ? count : 1;
}
