using System.Text.Json;

namespace Faint.Formats;

/// <summary>JSON that only describes an image. Whatever is absent, damaged or of another type is undefined, and has no members.</summary>
internal static class LooseJson
{
    public static JsonElement Parse(string text)
    {
        try
        {
            return JsonElement.Parse(text);
        }
        catch (JsonException)
        {
            return default;
        }
    }

    public static JsonElement Member(this JsonElement parent, string name) =>
        Unescaping(() => parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(name, out JsonElement member) ? member : default);

    public static (string Name, JsonElement Value)[]? Members(this JsonElement parent) => parent.ValueKind == JsonValueKind.Object
        ? Unescaping(() => parent.EnumerateObject().Select(member => (member.Name, member.Value)).ToArray())
        : null;

    public static IEnumerable<JsonElement> Items(this JsonElement array) => array.ValueKind == JsonValueKind.Array ? array.EnumerateArray() : [];

    public static string? Words(this JsonElement value) => value.ValueKind == JsonValueKind.String ? Unescaping(value.GetString) : null;

    /// <summary>Micro-Manager writes some numbers in quotes.</summary>
    public static double? Number(this JsonElement value) => Text.Number(value.ValueKind == JsonValueKind.Number ? value.GetRawText() : value.Words());

    // Half of a surrogate pair passes the parser, and fails only here.
    private static T? Unescaping<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidOperationException)
        {
            return default;
        }
    }
}
