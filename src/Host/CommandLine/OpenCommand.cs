using System.CommandLine;
using Faint.Host.Running;
using McMaster.NETCore.Plugins;

namespace Faint.Host.CommandLine;

internal static class OpenCommand
{
    public static System.CommandLine.Command Create(HostOptions host, Session session)
    {
        var path = new Argument<string>("FILE") { Description = "An image file.", Arity = ArgumentArity.ZeroOrOne };
        var command = new System.CommandLine.Command("open", "Opens the window.") { path, host.Threads, host.Memory, host.Axes };
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(path) is string file)
                session.Files.Open(file).Dispose();
            if (OperatingSystem.IsLinux() && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("DISPLAY")))
                throw new BadInputException("there is no display to open a window on; run it on a desktop or through ssh -X, or use --preview");
            var loader = new PluginLoader(new PluginConfig(Path.Combine(AppContext.BaseDirectory, "desktop", "Host.Desktop.dll"))
            {
                SharedAssemblies = { typeof(IWindow).Assembly.GetName(), typeof(Filter).Assembly.GetName() },
            });
            using (loader.EnterContextualReflection())
            {
                var window = (IWindow)Activator.CreateInstance(loader.LoadDefaultAssembly().GetType("Faint.Desktop.Launcher", throwOnError: true)!)!;
                window.Show(host.Apply(parsed, session), parsed.GetValue(host.Plugins) ?? [], parsed.GetValue(path));
            }
        });
        return command;
    }
}
