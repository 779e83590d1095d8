using System.CommandLine;
using System.CommandLine.Help;
using Faint.Host.Files;
using Faint.Host.Plugins;
using Faint.Host.Running;

namespace Faint.Host.CommandLine;

/// <summary>The command line, from its words to an exit code.</summary>
internal static class Cli
{
    /// <summary>Runs one command line. Without a catalogue, it finds and loads the plugins.</summary>
    public static int Run(string[] args, Terminal terminal, Catalogue? catalogue, CancellationToken cancellation)
    {
        try
        {
            catalogue ??= new Catalogue(PluginFolders.Find(HostOptions.PluginFolders(args), terminal.Warn), terminal.Warn);
            var session = new Session(terminal, new FrameFiles(catalogue), cancellation);
            var options = new HostOptions();
            var root = new System.CommandLine.Command("faint", "Denoises and deblurs photon-limited frames, with filters that plugins bring.")
            {
                new HelpOption(), new VersionOption(), options.Plugins, options.Quiet,
                ListCommand.Create(catalogue, terminal), DescribeCommand.Create(catalogue, terminal), InfoCommand.Create(options, session),
            };
            foreach (Contribution contribution in catalogue.Subcommands)
                root.Add(PluginCommand.Create(contribution, options, session));

            // A file whose name starts with @ is a file, not a list of more arguments.
            ParseResult parsed = root.Parse(args is [] or ["help"] ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
            UsageFaults.Throw(parsed, args);
            terminal.Quiet = parsed.GetValue(options.Quiet);
            return parsed.Invoke(new InvocationConfiguration { Output = terminal.Results, EnableDefaultExceptionHandler = false });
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
}
