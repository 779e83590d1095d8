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
    private const int Examples = 2;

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
        var root = new ExplainedCommand("faint", "Denoises and deblurs photon-limited frames, with filters that plugins bring.");
        var categories = Finder.ByCategory(session.Plugins.Subcommands).ToList();
        root.Examples.AddRange(categories.SelectMany(category => category).Select(item => item.Example).OfType<string>().Take(Examples));
        foreach (IGrouping<string, Contribution> category in categories)
        {
            foreach (Contribution contribution in category)
                root.Add(category.Key, ContributedCommand.Create(contribution, runs, session));
        }

        Add("Look at files and filters",
            OpenCommand.Create(options, session), InfoCommand.Create(options, session), ListCommand.Create(session), DescribeCommand.Create(session));
        Add("Chains and batches",
            ChainCommands.Run(runs, session), ChainCommands.History(session), ChainCommands.Schema(session), SlurmCommand.Create(session));
        Add("Set-up",
            PluginsCommand.Create(options, session), BridgeCommand.Create(options, session), CompletionCommand.Create(root, session.Terminal));
        root.Add(new HelpOption { Action = new HelpPage(showsAll: false) });
        root.Add(new Option<bool>("--help-all") { Arity = ArgumentArity.Zero, Recursive = true, Action = new HelpPage(showsAll: true) });
        foreach (Option option in new Option[] { options.Plugins, options.Quiet, new VersionOption { Description = "Print the version." } })
            root.Add("Options", option);

        // A file whose name starts with @ is a file, not a list of more arguments.
        ParseResult parsed = root.Parse(args is [] or ["help"] ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        UsageFaults.Throw(parsed, args, session.Plugins);
        session.Terminal.Quiet = parsed.GetValue(options.Quiet);
        return parsed.Invoke(new InvocationConfiguration { Output = session.Terminal.Results, EnableDefaultExceptionHandler = false });

        void Add(string heading, params System.CommandLine.Command[] commands) => Array.ForEach(commands, command => root.Add(heading, command));
    }
}
