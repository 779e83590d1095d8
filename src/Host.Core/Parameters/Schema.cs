using System.Text.Json.Nodes;
using Faint.Host.Plugins;

namespace Faint.Host.Parameters;

/// <summary>Describes declared parameters, as JSON Schema and in words.</summary>
internal static class Schema
{
    public const string EachChannel = "one number for each channel, with commas between them";

    public static JsonObject Of(Contribution contribution) => new()
    {
        ["$schema"] = "https://json-schema.org/draft/2020-12/schema",
        ["title"] = contribution.Name,
        ["description"] = contribution.Description,
        ["type"] = "object",
        ["properties"] = new JsonObject(contribution.Parameters.Select(item => KeyValuePair.Create(item.Name, (JsonNode?)Of(item)))),
        ["required"] = Json.Array(contribution.Parameters.Where(item => item.Required).Select(item => item.Name)),
        ["additionalProperties"] = false,
    };

    /// <summary>What may be given, as it reads after "give".</summary>
    public static string Expected(Parameter parameter)
    {
        ParameterAttribute declared = parameter.Declared;
        string range = (double.IsFinite(declared.Min), double.IsFinite(declared.Max)) switch
        {
            (true, true) => $" from {declared.Min:G} to {declared.Max:G}",
            (true, false) => $" of at least {declared.Min:G}",
            (false, true) => $" of at most {declared.Max:G}",
            _ => "",
        };
        string limits = range + (declared.Unit is null ? "" : $", in {declared.Unit}");
        string file = declared.TakesSeries ? "an image file, a folder, a pattern" : "an image file";
        string single = parameter.Kind switch
        {
            ParameterKind.Switch => "true or false",
            ParameterKind.Integer => "a whole number" + limits,
            ParameterKind.Number => Words.Or(["a number" + limits, .. declared.Forms]),
            ParameterKind.Integers => $"whole numbers{limits}, with commas between them",
            ParameterKind.Choice => Words.Or(parameter.Choices.Keys),
            ParameterKind.FrameOrNumber => $"{file} or a number{limits}",
            ParameterKind.Frame or ParameterKind.FrameOrText => Words.Or([.. file.Split(", "), .. declared.Forms]) + limits,
            ParameterKind.Texts => declared.IsPath ? "one or more paths" : "one or more values",
            _ => Words.Or([declared.IsPath || declared.IsOutput ? "a path" : "text", .. declared.Forms]),
        };
        return parameter.IsPerChannel ? $"{single}, or {EachChannel}" : single;
    }

    /// <summary>The description, then what may be given and the default.</summary>
    public static string Help(Parameter parameter)
    {
        if (parameter.Kind == ParameterKind.Switch && parameter.Default is false)
            return parameter.Declared.Description;
        string rule = parameter.Required ? " Required." : ToJson(parameter.Default) is { } value ? $" Default: {Json.Plain(value)}." : "";
        return $"{parameter.Declared.Description} Takes {Expected(parameter)}.{rule}";
    }

    /// <summary>A parameter's value, or null where it is absent or a frame.</summary>
    public static JsonNode? ToJson(object? value) => value switch
    {
        bool on => on,
        int whole => whole,
        double number => Json.Number(number),
        string text => text,
        Enum choice => Parameter.Hyphenate(choice.ToString()),
        IEnumerable<int> items => new JsonArray([.. items.Select(item => (JsonNode)item)]),
        IEnumerable<string> items => Json.Array(items),
        FrameOrNumber { Frame: null } level => level.Number,
        ChannelValues channels => Json.Array(channels.Numbers),
        FrameOrText spec => spec.Text,
        _ => null,
    };

    public static JsonObject Of(Parameter parameter)
    {
        ParameterAttribute declared = parameter.Declared;
        var schema = new JsonObject { ["description"] = declared.Description };
        JsonObject item = schema;
        if (parameter.Kind is ParameterKind.Integers or ParameterKind.Texts)
            (schema["type"], schema["items"]) = ("array", item = []);
        item["type"] = parameter.Kind switch
        {
            ParameterKind.Switch => "boolean",
            ParameterKind.Integer or ParameterKind.Integers => "integer",
            ParameterKind.Number when declared.Forms.Length == 0 => "number",
            ParameterKind.Number or ParameterKind.FrameOrNumber => Json.Array(["number", "string"]),
            _ => (JsonNode)"string",
        };
        Add(item, "minimum", Json.Number(declared.Min));
        Add(item, "maximum", Json.Number(declared.Max));
        if (parameter.IsPerChannel)
        {
            var number = new JsonObject { ["type"] = "number" };
            Add(number, "minimum", Json.Number(declared.Min));
            Add(number, "maximum", Json.Number(declared.Max));
            schema["type"] = Json.Array(schema["type"] is JsonArray ? ["number", "string", "array"] : ["number", "array"]);
            schema["items"] = number;
            schema["minItems"] = 1;
            schema["x-per-channel"] = true;
        }

        Add(schema, "enum", parameter.Choices.Count > 0 ? Json.Array(parameter.Choices.Keys) : null);
        Add(schema, "default", ToJson(parameter.Default));
        Add(schema, "x-unit", declared.Unit);
        Add(schema, "x-forms", declared.Forms.Length > 0 ? Json.Array(declared.Forms) : null);
        Add(schema, "x-series", declared.TakesSeries ? true : null);
        Add(schema, "x-advanced", declared.Advanced ? true : null);
        Add(schema, "x-file", parameter.TakesFrames ? "frame" : declared.IsOutput ? "output" : declared.IsPath ? "path" : null);
        Add(schema, "x-extension", declared.TextExtension);
        return schema;

        static void Add(JsonObject to, string key, JsonNode? value)
        {
            if (value is not null)
                to[key] = value;
        }
    }
}
