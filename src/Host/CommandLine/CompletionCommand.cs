using System.CommandLine;
using Faint.Host.Running;

namespace Faint.Host.CommandLine;

/// <summary>Shell completion. The scripts ask faint each time, so they know plugins that are installed later.</summary>
internal static class CompletionCommand
{
    private static readonly Dictionary<string, string> Scripts = new()
    {
        ["bash"] = """
            _faint() { mapfile -t COMPREPLY < <("$1" completion --line="${COMP_LINE:0:COMP_POINT}" 2>/dev/null); }
            complete -o default -F _faint faint
            """,
        ["zsh"] = """
            _faint() {
              local -a found=(${(f)"$(faint completion --line="${words[1,CURRENT]}" 2>/dev/null)"})
              compadd -a found || _files
            }
            compdef _faint faint
            """,
        ["fish"] = "complete -c faint -a '(faint completion --line=(commandline -cp) 2>/dev/null)'",
        ["powershell"] = """
            Register-ArgumentCompleter -Native -CommandName faint -ScriptBlock {
              param($word, $line, $at)
              $length = $at - $line.Extent.StartOffset
              faint completion "--line=$("$line".PadRight($length).Substring(0, $length))" 2>$null
            }
            """,
    };

    public static System.CommandLine.Command Create(System.CommandLine.Command root, Terminal terminal)
    {
        var shell = new Argument<string>("SHELL") { Description = Words.Or(Scripts.Keys) + ".", Arity = ArgumentArity.ZeroOrOne };
        var line = new Option<string>("--line") { Hidden = true };
        var command = new System.CommandLine.Command("completion", "Prints a script that makes a shell complete faint's commands.") { shell, line };
        command.SetAction(parsed =>
        {
            IEnumerable<string> lines = parsed.GetValue(line) is string typed ? Complete(root, typed.Split(' ')[1..])
                : [Scripts.GetValueOrDefault(parsed.GetValue(shell) ?? "")
                    ?? throw new BadInputException($"completion needs a shell; give {Words.Or(Scripts.Keys)}")];
            foreach (string each in lines)
                terminal.Results.WriteLine(each);
        });
        return command;
    }

    // Where it offers nothing, the shell offers files.
    private static IEnumerable<string> Complete(System.CommandLine.Command root, string[] words)
    {
        if (words is not [.. var before, string partial])
            return [];
        var command = before.Aggregate(root, (outer, word) => outer.Subcommands.FirstOrDefault(inner => inner.Name == word) ?? outer);
        Option[] options = [.. command.Options.Union(root.Options.Where(option => option.Recursive)).Where(option => !option.Hidden)];
        IEnumerable<string> offered = partial.StartsWith('-') ? options.Select(option => option.Name)
            : Array.Find(options, option => option.Name == before.LastOrDefault() && option is not Option<bool>) is { } valued
                ? valued.GetCompletions(System.CommandLine.Completions.CompletionContext.Empty).Select(item => item.Label)
            : (command.Name == "describe" ? root : command).Subcommands.Where(inner => !inner.Hidden).Select(inner => inner.Name);
        return offered.Where(word => word.StartsWith(partial, StringComparison.Ordinal));
    }
}
