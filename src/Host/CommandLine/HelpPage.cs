using System.CommandLine;
using System.CommandLine.Invocation;

namespace Faint.Host.CommandLine;

/// <summary>--help, which has the everyday flags, and --help-all.</summary>
internal sealed class HelpPage(bool showsAll) : SynchronousCommandLineAction
{
    private const int Width = 100, Column = 26;

    public override bool ClearsParseErrors => true;

    /// <summary>The entries under their headings, with their texts wrapped in a second column.</summary>
    public static IEnumerable<string> Table(IEnumerable<HelpEntry> entries)
    {
        HelpEntry[] all = [.. entries];
        int column = Math.Min(Column, all.Select(entry => entry.Name.Length + 4).DefaultIfEmpty().Max());
        return all.GroupBy(entry => entry.Heading).SelectMany(group => group.SelectMany(Lines).Prepend(Words.OneLine(group.Key) + ":").Prepend(""));

        IEnumerable<string> Lines(HelpEntry entry)
        {
            List<string> text = Wrap(entry.Text, Width - column);
            if (entry.Name.Length + 4 > column)
                text.Insert(0, "");
            return text.Select((line, i) => ((i == 0 ? "  " + entry.Name : "").PadRight(column) + line).TrimEnd());
        }
    }

    public static List<string> Wrap(string text, int width = Width)
    {
        List<string> lines = [""];
        foreach (string word in Words.OneLine(text).Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (lines[^1].Length > 0 && lines[^1].Length + 1 + word.Length > width)
                lines.Add("");
            lines[^1] += lines[^1].Length > 0 ? " " + word : word;
        }

        return lines;
    }

    public override int Invoke(ParseResult parseResult)
    {
        System.CommandLine.Command command = parseResult.CommandResult.Command;
        string path = UsageFaults.PathOf(parseResult.CommandResult);
        var explained = command as ExplainedCommand;
        List<HelpEntry> entries = [.. explained?.Entries ?? PlainEntries(command)];
        if (command != parseResult.RootCommandResult.Command)
        {
            entries.AddRange(parseResult.RootCommandResult.Command.Options.Where(option => option.Recursive && option.Action is not HelpPage)
                .Select(option => HelpEntry.Of(explained is null ? "Options" : HostOptions.Heading, option, isEveryday: explained is null)));
        }

        List<string> lines = [];
        if (explained?.Examples is [_, ..] examples)
            lines.AddRange([examples.Count > 1 ? "Examples:" : "Example:", .. examples.Select(example => "  " + Words.OneLine(example)), ""]);
        lines.AddRange([.. Wrap(command.Description ?? ""), "", Usage(command, path),
            .. Table(entries.Where(entry => showsAll || entry.IsEveryday))]);
        if (command.Subcommands.Count > 0)
            lines.AddRange("", $"{path} COMMAND --help shows a command's everyday flags, and --help-all shows them all.");
        else if (!showsAll && entries.Count(entry => !entry.IsEveryday) is > 0 and var more)
            lines.AddRange("", $"{path} --help-all shows {Words.Count(more, "more flag")}.");
        lines.ForEach(parseResult.InvocationConfiguration.Output.WriteLine);
        return 0;
    }

    private static IEnumerable<HelpEntry> PlainEntries(System.CommandLine.Command command) =>
    [
        .. command.Subcommands.Where(inner => !inner.Hidden).Select(inner => HelpEntry.Of("Commands", inner)),
        .. command.Arguments.Select(argument => HelpEntry.Of("Arguments", argument)),
        .. command.Options.Where(option => !option.Hidden).Select(option => HelpEntry.Of("Options", option)),
    ];

    private static string Usage(System.CommandLine.Command command, string path)
    {
        IEnumerable<string> arguments = command.Arguments.Select(argument => argument.Arity.MaximumNumberOfValues > 1 ? argument.Name + "..."
            : argument.Arity.MinimumNumberOfValues == 0 ? $"[{argument.Name}]" : argument.Name);
        IEnumerable<string> output = command.Options.Where(option => option.Name == "--output").Select(option => "-o " + option.HelpName);
        return string.Join(' ', ["Usage:", path, .. command.Subcommands.Count > 0 ? ["COMMAND"] : arguments, .. output, "[FLAGS]"]);
    }
}
