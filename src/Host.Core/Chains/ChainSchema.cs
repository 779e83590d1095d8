using System.Text.Json.Nodes;
using Faint.Host.Parameters;
using Faint.Host.Plugins;

namespace Faint.Host.Chains;

/// <summary>The JSON Schema of a chain for the installed filters, from which an editor completes and checks one.</summary>
internal static class ChainSchema
{
    public static JsonObject Of(Catalogue plugins)
    {
        Contribution[] filters = [.. plugins.Filters];
        return new JsonObject
        {
            ["$schema"] = "https://json-schema.org/draft/2020-12/schema",
            ["title"] = "faint chain",
            ["type"] = "object",
            ["required"] = Json.Array(["version", "steps"]),
            ["additionalProperties"] = false,
            ["properties"] = new JsonObject
            {
                ["version"] = new JsonObject { ["const"] = Chain.Version },
                ["variables"] = Described("object", "Values for ${NAME}, which --set NAME=VALUE replaces. One that is left empty must be set."),
                ["output"] = Described("string", "A result's name in the output folder, such as ${stem}-sharp${ext}."),
                ["skip-done"] = Described("boolean", "Leave out the first steps for an input whose history has them already."),
                ["steps"] = new JsonObject
                {
                    ["type"] = "array",
                    ["minItems"] = 1,
                    ["items"] = new JsonObject
                    {
                        ["type"] = "object",
                        ["required"] = Json.Array(["filter"]),
                        ["properties"] = new JsonObject { ["filter"] = new JsonObject { ["enum"] = Json.Array(filters.Select(item => item.Name)) } },
                        ["allOf"] = new JsonArray([.. filters.Select(Step)]),
                    },
                },
            },
        };
    }

    private static JsonObject Step(Contribution filter)
    {
        var keys = new JsonObject { ["filter"] = Described("string", filter.Description) };
        foreach (Parameter parameter in filter.Parameters)
        {
            keys[parameter.Name] = new JsonObject
            {
                ["description"] = Schema.Help(parameter),
                ["anyOf"] = new JsonArray(
                    Schema.Of(parameter),
                    new JsonObject { ["type"] = "string", ["pattern"] = TextPattern(parameter) },
                    parameter.Kind == ParameterKind.Integers ? new JsonObject { ["type"] = "integer" } : (JsonNode)false),
            };
        }

        foreach (var (key, description) in Chains.Step.Keys)
            keys[key] = Described(key == Chains.Step.Depth ? Json.Array(["integer", "string"]) : (JsonNode)"string", description);
        keys.TryAdd(Chains.Step.MadeWithKey, Described("array", "From faint history: versions and digests, of whose change a replay warns."));
        return new JsonObject
        {
            ["if"] = new JsonObject
            {
                ["required"] = Json.Array(["filter"]),
                ["properties"] = new JsonObject { ["filter"] = new JsonObject { ["const"] = filter.Name } },
            },
            ["then"] = new JsonObject
            {
                ["properties"] = keys,
                ["required"] = Json.Array(filter.Parameters.Where(item => item.Required).Select(item => item.Name)),
                ["additionalProperties"] = false,
            },
        };
    }

    // Any value may hold a ${NAME}, and a list of numbers may be written as it is after a flag.
    private static string TextPattern(Parameter parameter) => parameter.Kind == ParameterKind.Integers ? @"\$\{|^[0-9, ]+$"
        : parameter.IsPerChannel ? @"\$\{|^[-+0-9.eE ]+(,[-+0-9.eE ]+)+$"
        : @"\$\{";

    private static JsonObject Described(JsonNode type, string description) => new() { ["type"] = type, ["description"] = description };
}
