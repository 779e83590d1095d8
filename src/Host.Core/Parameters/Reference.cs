using Faint.Host.Plugins;

namespace Faint.Host.Parameters;

/// <summary>The reference page, in Markdown. A parameter that several filters share is described once, and linked to after that.</summary>
internal static class Reference
{
    public static string Page(IEnumerable<Contribution> items)
    {
        List<string> lines = ["# Filters and commands", "",
            "Made by `faint describe --markdown`. A chain's keys are these flags without the dashes."];
        Dictionary<(string, string), string> described = [];
        foreach (Contribution item in items.OrderBy(item => item.Kind).ThenByDescending(item => item.Parameters.Count))
        {
            lines.AddRange("", $"## {item.Name}", "", Text(item.Description));
            var groups = item.Parameters.ToLookup(parameter =>
                described.TryAdd((parameter.Name, Schema.Help(parameter)), item.Name) ? "" : described[(parameter.Name, Schema.Help(parameter))]);
            if (groups.Contains(""))
                lines.AddRange(["", "| Parameter | Meaning |", "| --- | --- |",
                    .. groups[""].Select(own => $"| `{own.Flag}` | {Text(Schema.Help(own))} |")]);
            foreach (var shared in groups.Where(group => group.Key != ""))
                lines.AddRange("", $"As in [{shared.Key}](#{shared.Key}): {string.Join(", ", shared.Select(parameter => $"`{parameter.Flag}`"))}.");
        }

        return string.Join('\n', lines);
    }

    private static string Text(string text) =>
        string.Concat(Words.OneLine(text).Select(letter => "\\|<>[]*`".Contains(letter) ? $"\\{letter}" : $"{letter}"));
}
