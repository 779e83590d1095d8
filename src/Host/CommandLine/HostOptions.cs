using System.CommandLine;
using Faint.Host.Parameters;
using Faint.Host.Running;

namespace Faint.Host.CommandLine;

/// <summary>The options of every filter and command. They are taken as text and checked here, so that each fault gets a cure.</summary>
internal sealed class HostOptions
{
    public const string Heading = "The run";

    public Option<string[]> Plugins { get; } =
        new("--plugins") { Description = "Also load the plugins in this folder.", HelpName = "DIR", Recursive = true };

    public Option<bool> Quiet { get; } = new("--quiet", "-q") { Description = "Show only warnings and errors.", Recursive = true };

    public Option<bool> Overwrite { get; } = new("--overwrite") { Description = "Replace outputs that exist." };

    public Option<string> Threads { get; } = Text("--threads", "N", "The most threads to use. Default: one for each core.");

    public Option<string> Memory { get; } = Text("--memory", "SIZE", "The memory to stay within, by working in tiles. Default: 2GB.");

    public Option<string> Axes { get; } = Text("--axes", "AXES", "Say what a stack's planes are, fastest first, such as `t`, `cz` or `c2z`.");

    public static Option<string> Text(string name, string value, string description) => new(name) { Description = description, HelpName = value };

    public void AddTo(ExplainedCommand command) =>
        Array.ForEach<Option>([Overwrite, Axes, Threads, Memory], option => command.Add(Heading, option, option == Overwrite || option == Axes));

    public Session Apply(ParseResult parsed, Session session) => session with
    {
        Overwrite = parsed.GetValue(Overwrite),
        Axes = parsed.GetValue(Axes),
        Threads = parsed.GetValue(Threads) is string threads ? HostValues.Whole("--threads", threads, 1024) : session.Threads,
        Memory = parsed.GetValue(Memory) is string size ? HostValues.Bytes("--memory", size) : session.Memory,
    };
}
