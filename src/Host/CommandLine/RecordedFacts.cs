using System.Globalization;
using System.Text.Json.Nodes;

namespace Faint.Host.CommandLine;

/// <summary>What faint info says of how a frame was recorded, and of the other images in its file.</summary>
internal static class RecordedFacts
{
    /// <summary>For a person, each image is one line, and the details of each plane are left out.</summary>
    public static void Add(JsonObject facts, FrameInfo info, IReadOnlyList<ImageEntry> images, bool forProgram)
    {
        facts["title"] = info.Title;
        facts["description"] = info.Description;
        facts["acquired"] = info.Acquired?.ToString("yyyy-MM-ddTHH:mm:ss.FFFFFFFK", CultureInfo.InvariantCulture);
        facts["position"] = Describe(info.Position);
        facts["channel-details"] = new JsonArray([.. info.ChannelDetails.Select(Describe)]);
        if (forProgram)
            facts["plane-details"] = new JsonArray([.. info.PlaneDetails.Select(Describe)]);
        facts["images"] = forProgram ? new JsonArray([.. images.Select(Describe)]) : Json.Array(images.Select(Line));
    }

    private static JsonNode? Number(double? value) => value is double known ? Json.Number(known) : null;

    private static JsonObject? Describe(StagePosition? position) =>
        position is { } stage ? new JsonObject { ["x"] = Number(stage.X), ["y"] = Number(stage.Y), ["z"] = Number(stage.Z) } : null;

    private static JsonObject Describe(ChannelDetail channel) => new()
    {
        ["colour"] = channel.Colour is { } colour ? $"#{colour.Red:X2}{colour.Green:X2}{colour.Blue:X2}" : null,
        ["low"] = Number(channel.Range?.Low),
        ["high"] = Number(channel.Range?.High),
        ["exposure"] = Number(channel.Exposure),
    };

    private static JsonObject Describe(PlaneDetail plane) => new()
    {
        ["label"] = plane.Label,
        ["time"] = Number(plane.Time),
        ["exposure"] = Number(plane.Exposure),
        ["position"] = Describe(plane.Position),
    };

    private static JsonObject Describe(ImageEntry image) => new()
    {
        ["part"] = image.Part,
        ["title"] = image.Title,
        ["width"] = image.Size.Width,
        ["height"] = image.Size.Height,
        ["channels"] = image.Size.Channels,
        ["slices"] = image.Size.Slices,
        ["frames"] = image.Size.Frames,
    };

    private static string Line(ImageEntry image)
    {
        (int Length, string Noun)[] axes = [(image.Size.Channels, "channel"), (image.Size.Slices, "slice"), (image.Size.Frames, "frame")];
        IEnumerable<string> further = axes.Where(axis => axis.Length > 1).Select(axis => ", " + Words.Count(axis.Length, axis.Noun));
        return $"[{image.Part}] {image.Size.Width} x {image.Size.Height}{string.Concat(further)}  {image.Title}";
    }
}
