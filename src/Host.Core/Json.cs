using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Faint.Host;

internal static class Json
{
    private static readonly JsonSerializerOptions Readable = new() { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
    private static readonly JsonSerializerOptions Compact = new(Readable) { WriteIndented = false };

    /// <summary>JSON has no NaN or infinity, so they become null.</summary>
    public static JsonNode? Number(double value) => double.IsFinite(value) ? value : null;

    public static JsonArray Array(IEnumerable<string> items) => [.. items.Select(item => (JsonNode)item)];

    public static JsonArray Array(IEnumerable<double> items) => [.. items.Select(Number)];

    public static string Text(JsonNode node) => node.ToJsonString(Readable);

    public static string Line(JsonNode node) => node.ToJsonString(Compact);

    /// <summary>A value as it is typed after a flag.</summary>
    public static string Plain(JsonNode value) => value is JsonArray items ? string.Join(',', items) : value.ToString();
}
