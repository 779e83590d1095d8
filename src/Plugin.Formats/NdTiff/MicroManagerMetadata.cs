using System.Buffers.Binary;
using System.Text;
using System.Text.Json;
using Faint.Formats.Tiff;

namespace Faint.Formats.NdTiff;

/// <summary>The JSON of an NDTiff: a summary at the start of each file, the settings behind each plane, and the display's own file.</summary>
internal static class MicroManagerMetadata
{
    private const int SummaryMark = 2355492;

    public static FrameInfo Describe(NdTiffImage image, IReadOnlyDictionary<string, SourceFile> files, ImageSource source)
    {
        FrameInfo info = image.Size;
        NdTiffEntry first = image.Entries.First();
        using Stream stream = files[first.File].Open();
        string text = Summary(stream);
        JsonElement summary = LooseJson.Parse(text), settings = Settings(stream, first);
        var (planes, stated) = Planes(image, files);
        double? pixel = Positive(settings, "PixelSizeUm") ?? Positive(settings, "PixelSize_um") ?? Positive(summary, "PixelSize_um");
        double? interval = Positive(summary, "Interval_ms") / 1000;
        double? step = summary.Member("z-step_um").Number() is double given and not 0 ? Math.Abs(given) : SliceSpacing(info, planes);
        info = info with
        {
            Description = text.Length > 0 ? text : null,
            Acquired = Text.Date((summary.Member("StartTime").Words() ?? summary.Member("DateAndTime").Words())?.Replace('/', '-')),
            PixelSize = pixel is null && interval is null
                ? null
                : new PixelSize(pixel ?? 1, pixel ?? 1, pixel is null ? "pixel" : "um") { Z = pixel is null ? null : step, Interval = interval },
            ChannelNames = image.Plane.Samples == 1 ? Names(image.ChannelKeys, summary, stated) : [],
        };
        JsonElement display = ReadFile(source, "display_settings.txt"), studio = ReadFile(source, "DisplaySettings.json");
        return info.WithChannels((channel, number) => info.ChannelNames.Count == 0 ? channel : Display(display, studio, info.ChannelNames[number]))
            .WithPlanes(planes);
    }

    // The detail of each plane, and the name that each channel's planes state.
    private static (PlaneDetail[] Planes, string?[] Names) Planes(NdTiffImage image, IReadOnlyDictionary<string, SourceFile> files)
    {
        FrameInfo info = image.Size;
        PlaneDetail[] planes = [.. Enumerable.Repeat(new PlaneDetail(), info.Planes)];
        var names = new string?[info.Channels];
        int count = info.Planes <= Acquisition.MostPlanes ? info.Planes : 0;
        foreach (var file in Enumerable.Range(0, count).Where(index => image.Find(index) is not null).GroupBy(index => image.Find(index)!.File))
        {
            using Stream stream = files[file.Key].Open();
            foreach (int index in file)
            {
                JsonElement settings = Settings(stream, image.Find(index)!);
                names[index % info.Channels] ??= settings.Member("Channel").Words();
                planes[index] = new PlaneDetail
                {
                    Time = settings.Member("ElapsedTime-ms").Number() / 1000,
                    Exposure = (Positive(settings, "Exposure-ms") ?? Positive(settings, "Exposure")) / 1000,
                    Position = Acquisition.Position(Stage(settings, 'X'), Stage(settings, 'Y'), Stage(settings, 'Z')),
                };
            }
        }

        return (planes, names);
    }

    private static double? Positive(JsonElement parent, string name) => parent.Member(name).Number() is > 0 and var value ? value : null;

    private static double? Stage(JsonElement settings, char axis) =>
        settings.Member($"{axis}PositionUm").Number() ?? settings.Member($"{axis}Position_um_Intended").Number();

    // Pycro-Manager states no step, but it does state where each slice was taken.
    private static double? SliceSpacing(FrameInfo info, PlaneDetail[] planes)
    {
        const double Evenness = 0.01;
        double?[] depths = [.. Enumerable.Range(0, info.Slices).Select(slice => planes[slice * info.Channels].Position?.Z)];
        if ((depths[^1] - depths[0]) / (depths.Length - 1) is not double step || !double.IsNormal(step))
            return null;
        return depths.Zip(depths.Skip(1), (one, next) => (next - one) / step).All(ratio => ratio is > 1 - Evenness and < 1 + Evenness)
            ? Math.Abs(step)
            : null;
    }

    // Older data sets number their channels, and name them elsewhere.
    private static string[] Names(IReadOnlyList<string> keys, JsonElement summary, string?[] stated)
    {
        string?[] listed = [.. summary.Member("ChNames").Items().Select(name => name.Words())];
        string?[] names =
            [.. keys.Select((key, channel) => int.TryParse(key, out int number) ? listed.ElementAtOrDefault(number) ?? stated[channel] : key)];
        return names.Any(string.IsNullOrEmpty) || names.Distinct().Count() < names.Length ? [] : [.. names.OfType<string>()];
    }

    // Pycro-Manager's viewer and Micro-Manager's each have their own form.
    private static ChannelDetail Display(JsonElement viewer, JsonElement studio, string name)
    {
        JsonElement own = viewer.Member(name);
        double[] levels = [.. studio.Member("map").Member("ChannelSettings").Member("array").Items()
            .FirstOrDefault(channel => channel.Member("Channel").Member("scalar").Words() == name)
            .Member("Color").Member("scalar").Member("Components").Items().Select(level => level.Number()).OfType<double>()];
        return new ChannelDetail
        {
            Colour = (long?)own.Member("Color").Number() is long argb ? new Rgb((byte)(argb >> 16), (byte)(argb >> 8), (byte)argb)
                : levels is [double red, double green, double blue] ? new Rgb(Level(red), Level(green), Level(blue))
                : null,
            Range = (own.Member("Min").Number(), own.Member("Max").Number()) is (double low, double high) && high > low ? new(low, high) : null,
        };

        static byte Level(double share) => (byte)Math.Round(byte.MaxValue * Math.Clamp(share, 0, 1));
    }

    // It follows its mark and its length, which come after the version: one number in version 2, and two since.
    private static string Summary(Stream stream)
    {
        byte[] head = Bytes(stream, 0, 28);
        int[] words = [.. head.Chunk(sizeof(int)).Select(word =>
            head[0] == 'M' ? BinaryPrimitives.ReadInt32BigEndian(word) : BinaryPrimitives.ReadInt32LittleEndian(word))];
        return Array.IndexOf(words, SummaryMark) is (4 or 5) and var mark
            ? Encoding.UTF8.GetString(Bytes(stream, (mark + 2) * sizeof(int), words[mark + 1]))
            : "";
    }

    private static JsonElement Settings(Stream stream, NdTiffEntry entry) =>
        LooseJson.Parse(Encoding.UTF8.GetString(Bytes(stream, entry.Metadata.Start, entry.Metadata.Length)));

    private static JsonElement ReadFile(ImageSource source, string name)
    {
        using Stream? stream = source.Has(name) ? source.Find(name)?.Open() : null;
        return stream is null ? default : LooseJson.Parse(Encoding.UTF8.GetString(Bytes(stream, 0, stream.Length)));
    }

    // None, unless the file holds them all.
    private static byte[] Bytes(Stream stream, long start, long length)
    {
        if (length is < 0 or > Limits.HeaderBytes || start + length > stream.Length)
            return [];
        var bytes = new byte[length];
        stream.Position = start;
        stream.ReadExactly(bytes);
        return bytes;
    }
}
