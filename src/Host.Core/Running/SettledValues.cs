using System.Text.Json.Nodes;
using Faint.Host.Parameters;

namespace Faint.Host.Running;

/// <summary>Every parameter's value in one run, as given, by default or as the filter settled it, and where it came from.</summary>
internal sealed class SettledValues(Arguments arguments)
{
    private const string Default = "default", Given = "given";

    // One origin, or one for each channel.
    private readonly OrderedDictionary<string, IReadOnlyList<string>> origins = [];
    private readonly HashSet<string> perChannel = [.. arguments.Target.Parameters.Where(item => item.IsPerChannel).Select(item => item.Name)];

    /// <summary>A number for each channel is an array here.</summary>
    public JsonObject Values { get; } = arguments.ToJson();

    /// <summary>What the filter settled by other means than a default, each with its origin.</summary>
    public Dictionary<string, string> Estimates => origins.Where(pair => pair.Value.Any(origin => origin != Default))
        .ToDictionary(pair => pair.Key, pair => $"{Rounded(Values[pair.Key])} ({Describe(pair.Value)})");

    public void Set(string parameter, JsonNode? value, string origin)
    {
        Values[parameter] = value;
        origins[parameter] = [origin];
    }

    public void Set(string parameter, IReadOnlyList<double> values, IReadOnlyList<string> channelOrigins)
    {
        ArgumentOutOfRangeException.ThrowIfZero(values.Count);
        ArgumentOutOfRangeException.ThrowIfNotEqual(channelOrigins.Count, values.Count);
        Values[parameter] = values.Count == 1 ? Json.Number(values[0]) : Json.Array(values);
        origins[parameter] = [.. channelOrigins];
        perChannel.Add(parameter);
    }

    /// <summary>Adds "parameters" and "origins", which are the first channel's, and "channels" where a value was given or found for each.</summary>
    public void AddTo(JsonObject report)
    {
        report["parameters"] = new JsonObject(Values.Select(pair => KeyValuePair.Create(pair.Key, ValueOf(pair.Key, 0))));
        report["origins"] = new JsonObject(origins.Select(pair => KeyValuePair.Create(pair.Key, (JsonNode?)pair.Value[0])));
        int channels = perChannel.Select(name => (Values[name] as JsonArray)?.Count ?? 0).DefaultIfEmpty().Max();
        if (channels > 1)
            report["channels"] = new JsonArray([.. Enumerable.Range(0, channels).Select(Channel)]);
    }

    // For reading. The report and the history have every digit.
    private static string Rounded(JsonNode? value) => value switch
    {
        JsonArray each => string.Join(',', each.Select(Rounded)),
        JsonValue single when single.TryGetValue(out double number) && Math.Abs(number) < 1e5 => $"{number:G5}",
        _ => value is null ? "" : Json.Plain(value),
    };

    private static string Describe(IReadOnlyList<string> origins) => origins.Distinct().Count() == 1 ? origins[0]
        : string.Join("; ", origins.Select((origin, channel) => $"channel {channel + 1} {origin}"));

    // A single value holds for every channel.
    private JsonObject Channel(int channel)
    {
        JsonObject values = [], sources = [];
        foreach (string name in Values.Select(pair => pair.Key).Where(perChannel.Contains))
        {
            values[name] = ValueOf(name, channel);
            IReadOnlyList<string> known = origins.GetValueOrDefault(name) ?? [arguments.Given.ContainsKey(name) ? Given : Default];
            sources[name] = known.Count == 1 ? known[0] : known.ElementAtOrDefault(channel);
        }

        values["origins"] = sources;
        return values;
    }

    private JsonNode? ValueOf(string name, int channel) =>
        (perChannel.Contains(name) && Values[name] is JsonArray each ? each.ElementAtOrDefault(channel) : Values[name])?.DeepClone();
}
