using System.CommandLine;

namespace Faint.Host.CommandLine;

/// <summary>A command with examples, whose arguments, flags and subcommands stand under headings of its own choice.</summary>
internal sealed class ExplainedCommand(string name, string description) : System.CommandLine.Command(name, description)
{
    public List<string> Examples { get; } = [];

    public List<HelpEntry> Entries { get; } = [];

    public void Add(string heading, Option option, bool isEveryday = true)
    {
        Add(option);
        Entries.Add(HelpEntry.Of(heading, option, isEveryday));
    }

    public void Add(string heading, Argument argument)
    {
        Add(argument);
        Entries.Add(HelpEntry.Of(heading, argument));
    }

    public void Add(string heading, System.CommandLine.Command subcommand)
    {
        Add(subcommand);
        Entries.Add(HelpEntry.Of(heading, subcommand));
    }
}
