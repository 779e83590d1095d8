using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Faint.Host.Chains;

/// <summary>Writes recorded steps as a chain file. Whatever a header holds stays one value or one comment.</summary>
internal static partial class ChainText
{
    public static string Of(IReadOnlyList<Record> steps)
    {
        var text = new StringBuilder($"version: {Chain.Version}\n");
        if (steps.Count > 1)
            text.Append("skip-done: true  # an input that has been through the first steps starts after them\n");
        text.Append("steps:\n");
        foreach (var (index, step) in steps.Index())
        {
            text.Append("  - filter: ").Append(Scalar(step.Filter)).Append('\n');

            // The last step's format is that of the output, which the command line names.
            foreach (var (key, value) in step.Given.Where(pair => pair.Key != Step.Via || index + 1 < steps.Count))
                text.Append("    ").Append(key).Append(": ").Append(Scalar(value)).Append('\n');
            if (!step.Given.ContainsKey(Step.MadeWithKey))
                text.Append("    ").Append(Step.MadeWithKey).Append(": ").Append(Scalar(Json.Array(step.MadeWith))).Append('\n');
            foreach (var found in step.Found.Where(pair => pair.Key != Record.Stamp && !pair.Key.Contains('.')).Chunk(5))
                text.Append("  ").Append(Comment(string.Join(", ", found.Select(pair => $"{pair.Key} {pair.Value}"))));
        }

        return text.ToString();
    }

    private static string Comment(string text) => $"  # {Unprintable().Replace(text, " ")}\n";

    // JSON's strings and lists are YAML too.
    private static string Scalar(JsonNode value) => value is JsonValue && Plain().IsMatch(value.ToString())
        ? value.ToString()
        : Pair().Replace(Json.Line(value), pair =>
            Regex.Unescape(pair.Value) is { Length: 2 } letter && pair.Groups[1].Success ? letter : pair.Value);

    [GeneratedRegex(@"^(?!null\z)-?[A-Za-z0-9/$.][A-Za-z0-9/_.,:${}+-]*(?<!:)\z")]
    private static partial Regex Plain();

    // JSON writes a letter past the first plane as two escapes, which YAML does not join.
    [GeneratedRegex(@"\\\\|(\\uD[89AB]..\\uD[C-F]..)")]
    private static partial Regex Pair();

    [GeneratedRegex(@"[^ -~]")]
    private static partial Regex Unprintable();
}
