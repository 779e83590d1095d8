using System.Text.Json;
using System.Text.Json.Nodes;
using Faint.Host.Plugins;

namespace Faint.Host.Parameters;

/// <summary>Describes declared parameters, as JSON Schema and in words.</summary>
internal static class Schema
{
    public const string EachChannel = "one number for each channel, with commas between them";
    private const double Vast = 1e6;

    public static JsonObject Of(Contribution contribution) => new()
    {
        ["$schema"] = "https://json-schema.org/draft/2020-12/schema",
        ["title"] = contribution.Name,
        ["description"] = contribution.Description,
        ["type"] = "object",
        ["properties"] = new JsonObject(contribution.Parameters.Select(item => KeyValuePair.Create(item.Name, (JsonNode?)Of(item)))),
        ["required"] = Json.Array(contribution.Parameters.Where(item => item.Required).Select(item => item.Name)),
        ["additionalProperties"] = false,
        ["x-category"] = contribution.Category,
        ["x-keywords"] = Json.Array(contribution.Declared.Keywords),
    };

    /// <summary>What may be given, as it reads after "give".</summary>
    public static string Expected(Parameter parameter) => Expected(parameter, word => word, ExactRange(parameter.Declared));

    /// <summary>The description, when it applies beyond what has been said, what may be given and the default. Keywords are in backticks.</summary>
    public static string Help(Parameter parameter, IReadOnlyList<Condition>? said = null)
    {
        Condition[] conditions = [.. parameter.Conditions.Where(own => said?.Any(other => $"{other}" == $"{own}") != true)];
        string text = parameter.Declared.Description + (conditions.Length > 0 ? $" Applies with {Describe(conditions)}." : "");
        if ((parameter.Kind == ParameterKind.Switch && parameter.Default is false) || parameter is { Declared.IsOutput: true, Required: false })
            return text;
        string rule = parameter.Required ? " Required."
            : ToJson(parameter.Default) is not { } value ? ""
            : $" Default: {(value.GetValueKind() == JsonValueKind.String ? Code(Json.Plain(value)) : Json.Plain(value))}.";
        return $"{text} Takes {Expected(parameter, Code, UsefulRange(parameter.Declared))}.{rule}";
    }

    public static string Describe(IEnumerable<Condition> conditions) =>
        string.Join(" and ", conditions.Select(condition => condition.Describe(Code)));

    /// <summary>The pieces of a help text, of which those between backticks are code.</summary>
    public static IEnumerable<(string Text, bool IsCode)> Spans(string help)
    {
        string[] pieces = help.Split('`');
        return pieces.Length % 2 == 0 ? [(help, false)] : pieces.Select((piece, i) => (piece, i % 2 == 1)).Where(span => span.piece.Length > 0);
    }

    private static string Code(string keyword) => $"`{keyword}`";

    private static string ExactRange(ParameterAttribute declared) => Range(declared.Min, declared.Max);

    // Limits that only keep the arithmetic sound tell a reader nothing. A refusal still names them.
    private static string UsefulRange(ParameterAttribute declared) => declared.Min is > 0 and <= 1 / Vast && declared.Max >= Vast ? " above 0"
        : Range(declared.Min > -Vast ? declared.Min : double.NegativeInfinity, declared.Max < Vast ? declared.Max : double.PositiveInfinity);

    private static string Range(double least, double most) => (double.IsFinite(least), double.IsFinite(most)) switch
    {
        (true, true) => $" from {least:G} to {most:G}",
        (true, false) => $" of at least {least:G}",
        (false, true) => $" of at most {most:G}",
        _ => "",
    };

    private static string Expected(Parameter parameter, Func<string, string> code, string range)
    {
        ParameterAttribute declared = parameter.Declared;
        string limits = range + (declared.Unit is null ? "" : $", in {declared.Unit}");
        string file = declared.TakesSeries ? "an image file, a folder, a pattern" : "an image file";
        string single = parameter.Kind switch
        {
            ParameterKind.Switch => "true or false",
            ParameterKind.Integer => "a whole number" + limits,
            ParameterKind.Number =>
                Words.Or(["a number" + limits + (declared is { Unit: not null, Forms: [_] } ? "," : ""), .. declared.Forms.Select(code)]),
            ParameterKind.Integers => $"whole numbers{limits}, with commas between them",
            ParameterKind.Choice => Words.Or(parameter.Choices.Keys.Select(code)),
            ParameterKind.FrameOrNumber => $"{file} or a number{limits}",
            ParameterKind.Frame or ParameterKind.FrameOrText => Words.Or([.. file.Split(", "), .. declared.Forms.Select(code)]) + limits,
            ParameterKind.Texts => declared.IsPath ? "one or more paths" : "one or more values",
            _ => Words.Or([declared.IsPath || declared.IsOutput ? "a path" : "text", .. declared.Forms.Select(code)]),
        };
        return parameter.IsPerChannel ? $"{single}, or {EachChannel}" : single;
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
        Add(schema, "x-heading", parameter.Heading == Section.General ? null : parameter.Heading);
        Add(schema, "x-applies-when", parameter.Conditions.Count == 0 ? null : new JsonArray([.. parameter.Conditions.Select(condition =>
            new JsonObject { ["parameter"] = condition.On.Name, ["values"] = Json.Array(condition.Values) })]));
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
