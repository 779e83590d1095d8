using System.CommandLine;
using System.Text.RegularExpressions;
using Faint.Host.Bridges;
using Faint.Host.Files;
using Faint.Host.Running;

namespace Faint.Host.CommandLine;

internal static partial class BridgeCommand
{
    public static System.CommandLine.Command Create(HostOptions host, Session session)
    {
        var output = new Option<string>("--output", "-o") { Description = "ImageJ's or Fiji's plugins folder.", HelpName = "PLUGINS_FOLDER" };
        var imagej = new System.CommandLine.Command("imagej", "Writes a Plugins > Faint entry for each filter.") { output, host.Overwrite };
        imagej.SetAction(parsed =>
        {
            string folder = parsed.GetValue(output) is { Length: > 0 } given ? given
                : throw new BadInputException("imagej needs its plugins folder; add -o FOLDER");
            string[] named = Array.ConvertAll(parsed.GetValue(host.Plugins) ?? [], Path.GetFullPath);
            int count = ImageJ.Write(session.Plugins, named, Path.Combine(folder, "Faint"), parsed.GetValue(host.Overwrite));
            session.Terminal.Inform($"wrote {count} entries; restart ImageJ, and look under Plugins > Faint");
        });

        var request = new Argument<string>("REQUEST");
        var call = new System.CommandLine.Command("call", "What a macro runs.") { request };
        call.Hidden = true;
        call.SetAction(parsed => Call(parsed.GetRequiredValue(request), session));
        return new System.CommandLine.Command("bridge", "Makes faint's filters part of another program.") { imagej, call };
    }

    // A macro's exec gets neither the exit code nor standard error, and Windows garbles its arguments. So the words come in a file, one to a
    // line, and the code and the messages go back in another. Both spell letters outside ASCII as \uXXXX, whatever Java's encoding is.
    private static int Call(string request, Session session)
    {
        if (!File.Exists(request))
            throw new BadInputException($"there is no request {request}; this command is for the macros that faint bridge imagej writes");
        string[] words = Array.ConvertAll(
            File.ReadAllLines(request), line => Escaped().Replace(line, match => $"{(char)System.Convert.ToInt32(match.Groups[1].Value, 16)}"));
        using var messages = new StringWriter();
        var terminal = new Terminal(messages, messages, interactive: false) { ShowsProgress = false };
        int code = Cli.Run(words, terminal, Plugins.PluginFolders.Named(words).Count > 0 ? null : session.Plugins, session.Cancellation);
        string text = messages.ToString().ReplaceLineEndings("\n");
        OutputFile.WriteText(request + ".answer", true,
            $"{code}\n" + string.Concat(text.Select(letter => letter is > '~' or '\\' ? $"\\u{(int)letter:x4}" : $"{letter}")));
        return code;
    }

    [GeneratedRegex(@"\\u([0-9a-fA-F]{4})")]
    private static partial Regex Escaped();
}
