using System.CommandLine;
using System.CommandLine.Help;
using Faint.Host.Batches;
using Faint.Host.Files;
using Faint.Host.Plugins;
using Faint.Host.Running;

namespace Faint.Host.CommandLine;

/// <summary>The command line, from its words to an exit code.</summary>
internal static class Cli
{
    /// <summary>Runs one command line. Without a catalogue, it finds and loads the plugins.</summary>
    public static int Run(string[] args, Terminal terminal, Catalogue? catalogue, CancellationToken cancellation) =>
        Run(args, terminal, catalogue, null, cancellation);

    public static int Run(string[] args, Terminal terminal, Catalogue? catalogue, ArrayTask? task, CancellationToken cancellation)
    {
        try
        {
            catalogue ??= new Catalogue(PluginFolders.For(args, terminal.Warn), terminal.Warn);

            // It needs no parser, whose making would double its time.
            return args is ["list"] ? Listing.Print(catalogue, terminal)
                : Parse(args, new Session(terminal, new FrameFiles(catalogue), cancellation) { Task = task });
        }
        catch (Exception fault)
        {
            return Failure.Show(fault, terminal);
        }
        finally
        {
            terminal.ClearProgress();
        }
    }

    private static int Parse(string[] args, Session session)
    {
        var options = new HostOptions();
        var runs = new RunOptions(options, args);
        var root = new System.CommandLine.Command("faint", "Denoises and deblurs photon-limited frames, with filters that plugins bring.")
        {
            new HelpOption(), new VersionOption(), options.Plugins, options.Quiet,
            ListCommand.Create(session), DescribeCommand.Create(session), InfoCommand.Create(options, session),
            ChainCommands.Run(runs, session), ChainCommands.History(session), ChainCommands.Schema(session), SlurmCommand.Create(session),
            PluginsCommand.Create(options, session), OpenCommand.Create(options, session), BridgeCommand.Create(options, session),
        };
        root.Add(CompletionCommand.Create(root, session.Terminal));
        foreach (Contribution contribution in session.Plugins.Subcommands)
            root.Add(ContributedCommand.Create(contribution, runs, session));

        // A file whose name starts with @ is a file, not a list of more arguments.
        ParseResult parsed = root.Parse(args is [] or ["help"] ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        UsageFaults.Throw(parsed, args);
        session.Terminal.Quiet = parsed.GetValue(options.Quiet);
        return parsed.Invoke(new InvocationConfiguration { Output = session.Terminal.Results, EnableDefaultExceptionHandler = false });
    }
}
