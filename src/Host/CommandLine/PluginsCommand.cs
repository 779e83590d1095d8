using System.CommandLine;
using Faint.Host.Authoring;
using Faint.Host.Parameters;
using Faint.Host.Plugins;
using Faint.Host.Running;

namespace Faint.Host.CommandLine;

internal static class PluginsCommand
{
    public static System.CommandLine.Command Create(HostOptions host, Session session)
    {
        var name = new Argument<string>("NAME") { Description = "The plugin's name." };
        var path = new Argument<string>("PLUGIN") { Description = "A built plugin's folder, its project's folder, or a .nupkg." };
        var set = new Option<string[]>("--set") { Description = "A value for a parameter, such as a required one.", HelpName = "NAME=VALUE" };

        var create = new System.CommandLine.Command("new", "Makes a plugin's project, with a filter and a test, in the folder NAME.") { name };
        create.SetAction(parsed =>
        {
            string filter = Scaffold.Write(parsed.GetRequiredValue(name), session.Plugins), folder = Words.ForShell(parsed.GetRequiredValue(name));
            session.Terminal.Inform($"made the filter {filter}; next, run dotnet publish {folder} and faint plugin install {folder}");
        });

        var install = new System.CommandLine.Command("install", "Copies a plugin to the user's folder. It is trusted code.") { path, host.Overwrite };
        install.SetAction(parsed =>
        {
            using var source = new PluginSource(parsed.GetRequiredValue(path));
            Plugin plugin = Installer.Install(source, session.Plugins, parsed.GetValue(host.Overwrite));
            session.Terminal.Inform($"installed {string.Join(", ", plugin.Contributions.Select(item => item.Name))} in {plugin.Folder}");
        });

        var remove = new System.CommandLine.Command("remove", "Removes an installed plugin.") { name };
        remove.SetAction(parsed => session.Terminal.Inform($"removed {Installer.Remove(parsed.GetRequiredValue(name), session.Plugins)}"));

        var check = new System.CommandLine.Command("check", "Runs a plugin's filters on awkward frames, and checks its declarations.") { path, set };
        check.SetAction(parsed => Check(parsed.GetRequiredValue(path), parsed.GetValue(set) ?? [], session));
        return new System.CommandLine.Command("plugin", "Makes, checks, installs and removes plugins.") { create, check, install, remove };
    }

    private static void Check(string path, string[] assignments, Session session)
    {
        Dictionary<string, Given> given = [];
        foreach (var (name, value) in assignments.Select(HostValues.Assignment))
            given[name] = new Given(value);

        using var source = new PluginSource(path);
        int faults = 0;
        foreach (Contribution item in Installer.Load(source, inMemory: false).Contributions)
        {
            foreach (var (check, fault) in new Conformance(item, given, session.Files.LoadOnce).Run())
            {
                session.Cancellation.ThrowIfCancellationRequested();
                session.Terminal.Results.WriteLine(
                    Words.OneLine($"{(fault is null ? "ok  " : "FAIL")} {item.Name}: {check}{(fault is null ? "" : ": " + fault)}"));
                faults += fault is null ? 0 : 1;
            }
        }

        if (faults > 0)
            throw new RunFailedException($"{source.Name} failed {Words.Count(faults, "check")}; mend what the lines marked FAIL say");
    }
}
