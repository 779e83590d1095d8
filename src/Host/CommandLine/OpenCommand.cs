using System.CommandLine;
using Faint.Host.Running;

namespace Faint.Host.CommandLine;

internal static class OpenCommand
{
    public static System.CommandLine.Command Create(HostOptions host, Session session)
    {
        var path = new Argument<string[]>("FILE") { Description = "Image files, each for a tab of its own.", Arity = ArgumentArity.ZeroOrMore };
        var command = new System.CommandLine.Command("open", "Opens the window.") { path, host.Threads, host.Memory, host.Axes };
        command.SetAction(parsed =>
        {
            string[] files = parsed.GetValue(path) ?? [];
            foreach (string file in files)
                session.Files.Open(file).Dispose();
            if (OperatingSystem.IsLinux() && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("DISPLAY")))
                throw new BadInputException("there is no display to open a window on; run it on a desktop or through ssh -X, or use --preview");
            using (DesktopLibrary.Enter())
                DesktopLibrary.Create<IWindow>("Faint.Desktop.Launcher")
                    .Show(host.Apply(parsed, session), parsed.GetValue(host.Plugins) ?? [], files);
        });
        return command;
    }
}
