using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace Faint.Formats;

/// <summary>All that is known of a frame but its pixels, as JSON, for formats that have no field of their own for most of it.</summary>
internal sealed record FrameNotes
{
    private const int Newest = 1;

    private static readonly JsonSerializerOptions Style = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.KebabCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters = { new JsonStringEnumConverter<RowOrder>(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false) },
    };

    public required int Version { get; init; }

    /// <summary>The letters of the array's axes, slowest first.</summary>
    public string Axes { get; init; } = "";

    /// <summary>Another program may copy the notes to an array of another shape, of which they are not true.</summary>
    public IReadOnlyList<long> Shape { get; init; } = [];

    public RowOrder? RowOrder { get; init; }

    public bool Colour { get; init; }

    public string? Title { get; init; }

    public string? Description { get; init; }

    public DateTime? Acquired { get; init; }

    public StagePosition? Position { get; init; }

    public PixelSize? PixelSize { get; init; }

    public Optics? Optics { get; init; }

    /// <summary>One camera for all channels, or one for each.</summary>
    public IReadOnlyList<NoiseModel> Noise { get; init; } = [];

    public IReadOnlyList<string> ChannelNames { get; init; } = [];

    public IReadOnlyList<ChannelDetail> Channels { get; init; } = [];

    public IReadOnlyList<PlaneDetail> Planes { get; init; } = [];

    public IReadOnlyList<MetadataEntry> Metadata { get; init; } = [];

    public IReadOnlyList<string> History { get; init; } = [];

    public static FrameNotes Of(FrameInfo info, ArrayAxes axes) => new()
    {
        Version = Newest,
        Axes = axes.Letters,
        Shape = axes.Lengths,
        RowOrder = info.RowOrder,
        Colour = info.IsColour,
        Title = info.Title,
        Description = info.Description,
        Acquired = info.Acquired,
        Position = info.Position,
        PixelSize = info.PixelSize,
        Optics = info.Optics,
        Noise = info.ChannelNoise.Count > 0 || info.Noise is null ? info.ChannelNoise : [info.Noise],
        ChannelNames = info.ChannelNames,
        Channels = info.ChannelDetails,
        Planes = info.PlaneDetails,
        Metadata = info.Metadata,
        History = info.History,
    };

    /// <summary>Null, with a warning, for notes that cannot be read or are about an array of another shape.</summary>
    public static FrameNotes? Parse(string json, IReadOnlyList<long> shape, ImageSource source)
    {
        FrameNotes? notes = Deserialise(json);
        bool holds = notes is { Version: Newest } && notes.Shape.SequenceEqual(shape) && notes.Axes.Length == shape.Count && notes.IsSound();
        if (!holds)
            source.Warn("the notes that faint left in it are damaged, newer or about another shape, so its camera and history are not known");
        return holds ? notes : null;
    }

    public JsonNode ToJson() => JsonSerializer.SerializeToNode(this, Style)!;

    /// <summary>Fills in a frame's description. What the file itself says of it stays.</summary>
    public FrameInfo Apply(FrameInfo info) => info with
    {
        RowOrder = RowOrder ?? info.RowOrder,
        IsColour = info.IsColour || (Colour && info.Channels == 3),
        Title = info.Title ?? Title,
        Description = info.Description ?? Description,
        Acquired = info.Acquired ?? Acquired,
        Position = Position ?? info.Position,
        PixelSize = info.PixelSize ?? PixelSize,
        Optics = info.Optics ?? Optics,
        Noise = Noise is [NoiseModel only] ? only : null,
        ChannelNoise = Noise.Count == info.Channels ? Noise : [],
        ChannelNames = info.ChannelNames.Count == 0 && ChannelNames.Count == info.Channels ? ChannelNames : info.ChannelNames,
        ChannelDetails = Channels.Count == info.Channels ? Channels : info.ChannelDetails,
        PlaneDetails = Planes,
        Metadata = [.. info.Metadata, .. Metadata],
        History = History,
    };

    private static FrameNotes? Deserialise(string json)
    {
        try
        {
            return JsonSerializer.Deserialize<FrameNotes>(json, Style);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    // The serialiser lets a null into a list.
    private bool IsSound() =>
        !new IEnumerable<object?>[] { Noise, ChannelNames, Channels, Planes, Metadata, History }.Any(list => list.Contains(null))
        && Noise.All(camera => camera is { Gain: > 0, ReadNoise: >= 0 } && double.IsFinite(camera.Gain + camera.Offset + camera.ReadNoise));
}
