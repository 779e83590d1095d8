using Faint.Host.Plugins;

namespace Faint.Host.Parameters;

/// <summary>The reference page, in Markdown. A parameter that several filters share is described once, and linked to after that.</summary>
internal static class Reference
{
    public static string Page(IEnumerable<Contribution> items)
    {
        List<string> lines =
        [
            "# Filters and commands", "",
            "`faint describe --markdown` makes this page. In a chain, a parameter's key is its flag without the dashes.",
        ];
        Dictionary<(string Name, string Help), string> described = [];
        foreach (IGrouping<string, Contribution> category in Finder.ByCategory(items))
        {
            lines.AddRange("", $"## {Text(category.Key)}");
            foreach (Contribution item in category)
                lines.AddRange(Entry(item, described));
        }

        return string.Join('\n', lines);
    }

    private static List<string> Entry(Contribution item, Dictionary<(string Name, string Help), string> described)
    {
        List<string> lines = ["", $"### {item.Name}", "", Text(item.Description)];
        if (item.Example is string example)
            lines.AddRange("", "    " + Words.OneLine(example));
        ILookup<string, Parameter> homes = item.Parameters.ToLookup(parameter =>
            described.TryAdd((parameter.Name, Schema.Help(parameter)), item.Name) ? item.Name : described[(parameter.Name, Schema.Help(parameter))]);
        foreach (Section section in Section.Of(item.Parameters))
        {
            string[] rows = [.. section.Parameters.Intersect(homes[item.Name]).Select(own => $"| `{own.Flag}` | {Text(section.HelpOf(own))} |")];
            if (rows.Length > 0)
                lines.AddRange(["", $"| {Text(section.Title)} | Meaning |", "| --- | --- |", .. rows]);
        }

        foreach (IGrouping<string, Parameter> shared in homes.Where(home => home.Key != item.Name))
        {
            string flags = string.Join(", ", shared.Select(parameter => $"`{parameter.Flag}`"));
            lines.AddRange("", $"These are as in [{shared.Key}](#{shared.Key}): {flags}.");
        }

        return lines;
    }

    private static string Text(string text) => string.Concat(Schema.Spans(Words.OneLine(text)).Select(span =>
        span.IsCode ? $"`{Escape(span.Text, "|")}`" : Escape(span.Text, "\\|<>[]*`")));

    private static string Escape(string text, string marks) =>
        string.Concat(text.Select(letter => marks.Contains(letter) ? $"\\{letter}" : $"{letter}"));
}
