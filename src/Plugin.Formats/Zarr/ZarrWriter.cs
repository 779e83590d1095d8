using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Nodes;
using Faint.Formats.Tiff;

namespace Faint.Formats.Zarr;

/// <summary>Writes OME-Zarr 0.4, which the most programs read: one level, with each plane in chunks of its own, packed with zlib.</summary>
internal static class ZarrWriter
{
    private const int LongestSide = 1024;
    private const string Level = "0", Version = "0.4";

    public static void Write(Frame frame, Func<string, Stream> create, WriteOptions options)
    {
        FrameInfo info = frame.Info;
        var axes =
            ArrayAxes.Of(info, string.Concat(OmeZarrImage.UsualAxes.Where(letter => letter is 'Y' or 'X' || ArrayAxes.LengthOf(info, letter) > 1)));
        var quantiser = new Quantiser(options.Depth);
        int width = Side(info.Width), height = Side(info.Height);
        var row = new byte[width * quantiser.Bits / 8];
        DisplayRange[] ranges = [.. Enumerable.Repeat(new DisplayRange(float.MaxValue, float.MinValue), info.Channels)];
        for (int plane = 0; plane < info.Planes; plane++)
            WritePlane(plane);
        quantiser.Report(options);

        Save(ZarrNode.Group, new JsonObject { ["zarr_format"] = 2 });
        Save(ZarrNode.Attributes, Attributes(info, axes, ranges));
        Save($"{Level}/{ZarrNode.Array}", new JsonObject
        {
            ["zarr_format"] = 2,
            ["shape"] = new JsonArray([.. axes.Lengths.Select(length => (JsonNode)length)]),
            ["chunks"] = new JsonArray([.. axes.Letters.Select(letter => (JsonNode)(letter == 'X' ? width : letter == 'Y' ? height : 1))]),
            ["dtype"] = NumPyTypes.Of(options.Depth),
            ["compressor"] = new JsonObject { ["id"] = "zlib", ["level"] = 1 },
            ["fill_value"] = 0,
            ["order"] = "C",
            ["filters"] = null,
            ["dimension_separator"] = "/",
        });

        void WritePlane(int plane)
        {
            float[] values = frame.ReadPlane(plane);
            ref DisplayRange range = ref ranges[plane % info.Channels];
            foreach (float value in values)
                range = float.IsFinite(value) ? new DisplayRange(Math.Min(range.Low, value), Math.Max(range.High, value)) : range;
            string folder = string.Concat(axes.Letters[..^2].Select(letter => $"{ArrayAxes.PlaceOf(info, plane, letter)}/"));
            for (int top = 0; top < info.Height; top += height)
            {
                for (int left = 0; left < info.Width; left += width)
                    WriteChunk(values, $"{Level}/{folder}{top / height}/{left / width}", left, top);
            }
        }

        // One at an edge is filled up with zeros.
        void WriteChunk(float[] values, string name, int left, int top)
        {
            using var packer = new BufferedStream(new ZLibStream(create(name), CompressionLevel.Fastest), 1 << 16);
            for (int y = top; y < top + height; y++)
            {
                Array.Clear(row);
                if (y < info.Height)
                    quantiser.Encode(values.AsSpan(y * info.Width + left, Math.Min(width, info.Width - left)), row);
                packer.Write(row);
            }
        }

        void Save(string name, JsonObject json)
        {
            using Stream file = create(name);
            using var writer = new Utf8JsonWriter(file, new JsonWriterOptions { Indented = true });
            json.WriteTo(writer);
        }
    }

    private static int Side(int length) => (int)Math.Ceiling(length / Math.Ceiling((double)length / LongestSide));

    private static JsonObject Attributes(FrameInfo info, ArrayAxes axes, DisplayRange[] ranges)
    {
        var scale =
            new JsonObject { ["type"] = "scale", ["scale"] = new JsonArray([.. axes.Letters.Select(letter => (JsonNode)(Step(letter) ?? 1))]) };
        var image = new JsonObject
        {
            ["version"] = Version,
            ["axes"] = new JsonArray([.. axes.Letters.Select(Axis)]),
            ["datasets"] = new JsonArray(new JsonObject { ["path"] = Level, ["coordinateTransformations"] = new JsonArray(scale) }),
        };
        if (info.Title is not null)
            image["name"] = info.Title;
        return new JsonObject
        {
            ["multiscales"] = new JsonArray(image),
            ["omero"] = new JsonObject { ["channels"] = new JsonArray([.. ranges.Select((range, number) => Channel(info, number, range))]) },
            [OmeZarrImage.NotesKey] = FrameNotes.Of(info, axes).ToJson(),
        };

        double? Step(char letter) => letter switch
        {
            'T' => info.PixelSize?.Interval,
            'C' => null,
            _ => (letter == 'X' ? info.PixelSize?.X : letter == 'Y' ? info.PixelSize?.Y : info.PixelSize?.Z)
                * Units.Micrometres(info.PixelSize?.Unit),
        };

        JsonObject Axis(char letter)
        {
            string type = letter == 'T' ? "time" : letter == 'C' ? "channel" : "space";
            var axis = new JsonObject { ["name"] = $"{char.ToLowerInvariant(letter)}", ["type"] = type };
            if (Step(letter) is not null)
                axis["unit"] = letter == 'T' ? "second" : "micrometer";
            return axis;
        }
    }

    private static JsonObject Channel(FrameInfo info, int number, DisplayRange values)
    {
        values = values.Low <= values.High ? values : default;
        DisplayRange shown = info.Channel(number).Range is { } own && own.Low < values.High && own.High > values.Low ? own : values;
        var channel = new JsonObject
        {
            ["active"] = true,
            ["color"] = info.Channel(number).Colour is var (red, green, blue) ? $"{red:X2}{green:X2}{blue:X2}"
                : info.IsColour ? $"{0xFF0000 >> (8 * number):X6}"
                : "FFFFFF",
            ["window"] = new JsonObject { ["min"] = values.Low, ["max"] = values.High, ["start"] = shown.Low, ["end"] = shown.High },
        };
        if (info.ChannelNames.ElementAtOrDefault(number) is string name)
            channel["label"] = name;
        return channel;
    }
}
