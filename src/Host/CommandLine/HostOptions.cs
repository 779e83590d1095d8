using System.CommandLine;
using System.Globalization;
using Faint.Host.Plugins;
using Faint.Host.Running;

namespace Faint.Host.CommandLine;

/// <summary>The options that belong to the host. They are taken as text and checked here, so that each fault gets a cure.</summary>
internal sealed class HostOptions
{
    private static readonly string[] OwnCommands = ["list", "describe", "info", "run", "open", "plugin", "help"];
    private static readonly string[] EveryRun = ["help", "plugins", "quiet", "overwrite", "threads", "memory", "axes"];
    private static readonly string[] FiltersOnly = ["output", "report", "preview", "depth"];

    public Option<string[]> Plugins { get; } =
        new("--plugins") { Description = "Also load the plugins in this folder.", HelpName = "DIR", Recursive = true };

    public Option<bool> Quiet { get; } = new("--quiet", "-q") { Description = "Show only warnings and errors.", Recursive = true };

    public Option<bool> Overwrite { get; } = new("--overwrite") { Description = "Replace outputs that exist." };

    public Option<string> Threads { get; } = Text("--threads", "N", "The most threads to use. Default: one for each core.");

    public Option<string> Memory { get; } = Text("--memory", "SIZE", "Memory to stay within, by working in tiles. Default: 2GB.");

    public Option<string> Axes { get; } = Text("--axes", "AXES", "What a stack's planes are, fastest first, such as t, cz or c2z.");

    public Option<string> Output { get; } =
        new("--output", "-o") { Description = "The result; a folder if it ends in a slash or there are several inputs.", HelpName = "OUTPUT" };

    public Option<string> Report { get; } = Text("--report", "FILE.json", "Write the parameters as resolved, and the objective.");

    public Option<string> Preview { get; } = Text("--preview", "FILE.png", "Draw before and after under one stretch.");

    public Option<string> Depth { get; } = Text("--depth", "8|16", "Write unsigned integers. Default: float32, where the format has it.");

    /// <summary>Why a contribution cannot stand beside the host's own names, or null.</summary>
    public static string? Clash(Contribution item)
    {
        if (item.Kind == ContributionKind.Format)
            return null;
        bool filter = item.Kind == ContributionKind.Filter;
        return OwnCommands.Contains(item.Name) ? "the host has a command of that name" : item.Parameters
            .Where(parameter => EveryRun.Contains(parameter.Name) || parameter.Declared.Letter is 'h' or 'q'
                || (filter && (FiltersOnly.Contains(parameter.Name) || parameter.Declared.Letter == 'o' || parameter.Declared.Positional)))
            .Select(parameter => $"its parameter {parameter.Name} takes the place of one of the host's")
            .FirstOrDefault();
    }

    /// <summary>The values of --plugins, which are needed before the subcommands are known.</summary>
    public static IEnumerable<string> PluginFolders(IEnumerable<string> args)
    {
        string[] options = [.. args.TakeWhile(arg => arg != "--")];
        return options.Select((arg, i) => i > 0 && options[i - 1] == "--plugins" ? arg
            : arg.StartsWith("--plugins=", StringComparison.Ordinal) ? arg["--plugins=".Length..]
            : null).OfType<string>();
    }

    public Session Apply(ParseResult parsed, Session session) => session with
    {
        Overwrite = parsed.GetValue(Overwrite),
        Axes = parsed.GetValue(Axes),
        Threads = parsed.GetValue(Threads) is not string threads ? session.Threads
            : int.TryParse(threads, out int count) && count is >= 1 and <= 1024 ? count
            : throw new BadInputException($"--threads cannot be '{threads}'; give a whole number from 1 to 1024"),
        Memory = parsed.GetValue(Memory) is string size ? Bytes(size) : session.Memory,
    };

    public int? DepthOf(ParseResult parsed) => parsed.GetValue(Depth) switch
    {
        null => null,
        "8" => 8,
        "16" => 16,
        string other => throw new BadInputException($"--depth cannot be '{other}'; give 8 or 16, or leave it out for float32"),
    };

    private static long Bytes(string size)
    {
        string text = size.Trim().ToUpperInvariant().TrimEnd('B').TrimEnd('I');
        int power = text.Length > 0 ? "KMGT".IndexOf(text[^1], StringComparison.Ordinal) + 1 : 0;
        return power > 0 && double.TryParse(text[..^1], NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && value is > 0 and < 1e6
            ? (long)(value * Math.Pow(1024, power))
            : throw new BadInputException($"--memory cannot be '{size}'; give a size with its unit, such as 500MB or 4GB");
    }

    private static Option<string> Text(string name, string value, string description) => new(name) { Description = description, HelpName = value };
}
