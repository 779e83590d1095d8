using Faint.Host.Files;
using Faint.Host.Parameters;

namespace Faint.Host.Chains;

/// <summary>A step whose values are known and checked.</summary>
internal sealed record BoundStep(Step Step, Arguments Arguments, IReadOnlyDictionary<string, string> Own)
{
    /// <summary>One of <see cref="Step.Keys"/>, or null.</summary>
    public string? this[string key] => Own.GetValueOrDefault(key);
}

/// <summary>What ${NAME} stands for, for one input.</summary>
internal sealed class Scope(Chain chain, FrameFiles files, string input, Func<FrameInfo> header)
{
    // Stands in for a named frame that has not been made yet.
    private static readonly Frame Later = Frame.Of(new FrameInfo(1, 1), [0]);

    public static IReadOnlyList<string> OwnNames { get; } = ["name", "stem", "ext", "folder"];

    /// <summary>The folder of the result.</summary>
    public string Folder { get; set; } = "";

    public Dictionary<string, Frame> Frames { get; } = new(StringComparer.OrdinalIgnoreCase);

    public static string? HeaderKey(string name) => name.StartsWith("header.", StringComparison.OrdinalIgnoreCase) ? name["header.".Length..] : null;

    /// <summary>Checks, before any work, each value that is the same for every input.</summary>
    public static void Check(Chain chain, FrameFiles files)
    {
        var scope = new Scope(chain, files, "", () => throw new InvalidOperationException("No input is open."));
        foreach (Step step in chain.Steps)
        {
            foreach (var (key, setting) in step.Settings.Where(pair => !scope.Varies(pair.Value)))
            {
                if (step.Filter.Parameters.FirstOrDefault(item => item.Name == key) is { } parameter)
                    Arguments.Parse(parameter, scope.Give(parameter, setting), files);
                else
                    scope.Own(key, setting);
            }
        }
    }

    public BoundStep Bind(Step step)
    {
        var given = step.Filter.Parameters.Where(parameter => step.Settings.ContainsKey(parameter.Name))
            .ToDictionary(parameter => parameter.Name, parameter => Give(parameter, step.Settings[parameter.Name]));
        return new BoundStep(
            step,
            new Arguments(step.Filter, given, files),
            step.Settings.Where(pair => Step.Keys.ContainsKey(pair.Key)).ToDictionary(pair => pair.Key, pair => Own(pair.Key, pair.Value)));
    }

    /// <summary>The text, with a header's values made fit to be part of a file's name.</summary>
    public string Name(Setting setting) => Fill(setting.Text, setting, inPath: true);

    /// <summary>A path from a chain starts at the chain's folder, and one from the command line at the current folder.</summary>
    public string PathOf(Setting setting, string? text = null)
    {
        text ??= setting.Text;
        bool typed = setting.Place is null || (text.StartsWith("${", StringComparison.Ordinal)
            && Template.Names(text).FirstOrDefault() is string first
                && chain.Variables.GetValueOrDefault(first.ToLowerInvariant()) is { Place: null });
        string path = Fill(text, setting, inPath: true);
        if (path.Contains('\0'))
            throw new BadInputException($"{setting.Place}: a path cannot hold a zero; correct it");

        // A chain that was written on Windows may part its folders with backslashes.
        return typed || path.Length == 0 ? path
            : Path.Combine(chain.Folder, Path.Exists(Path.Combine(chain.Folder, path)) ? path : path.Replace('\\', Path.DirectorySeparatorChar));
    }

    private bool IsFrame(string? name) => name is not null && chain.Steps.Any(step => name.Equals(step[Step.As], StringComparison.OrdinalIgnoreCase));

    /// <summary>Whether the value depends on the input.</summary>
    public bool Varies(Setting setting) => Template.Names(setting.Text).Any(name => !IsFrame(name)
        && (chain.Variables.GetValueOrDefault(name.ToLowerInvariant()) is not { } variable || (variable.Place is not null && Varies(variable))));

    public Given Give(Parameter parameter, Setting setting)
    {
        string label = setting.Label(parameter.Name);
        if (Template.Only(setting.Text) is string name && IsFrame(name))
            return new Given($"${{{name}}}") { Label = label, Frame = Frames.GetValueOrDefault(name, Later) };
        IEnumerable<string> texts = parameter.Kind == ParameterKind.Texts ? setting.Texts : [setting.Text];
        return new Given([.. texts.Select(text =>
            Fill(text, setting, inPath: false) is var plain && !parameter.NamesFile(plain) ? plain : PathOf(setting, text))])
        {
            Label = label,
        };
    }

    private string Own(string key, Setting setting)
    {
        string text = key == Step.Save ? PathOf(setting)
            : key == Step.Input ? Template.Only(setting.Text) ?? setting.Text
            : Fill(setting.Text, setting, inPath: false);
        if (key == Step.Memory)
            HostValues.Bytes(setting.Label(key), text);
        if (key == Step.Depth)
            HostValues.Depth(setting.Label(key), text);
        if (key == Step.Axes)
            Axes.Parse(setting.Label(key), text);
        if (key is Step.Via or Step.Save && !files.IsImage(text))
            throw new BadInputException($"{setting.Label(key)} cannot be '{text}'; give an extension that faint writes, such as .fits or .tif");
        return text;
    }

    private string Fill(string text, Setting setting, bool inPath) => Template.Fill(text, name =>
    {
        if (HeaderKey(name) is string key)
            return inPath ? Harmless(Card(key, setting)) : Card(key, setting);
        if (chain.Variables.GetValueOrDefault(name.ToLowerInvariant()) is { } variable)
            return variable.Place is null ? variable.Text : Fill(variable.Text, variable, inPath);
        string file = files.OutputName(input), extension = files.ExtensionOf(file);
        return name.ToLowerInvariant() switch
        {
            "name" => file,
            "stem" => file[..^extension.Length],
            "ext" => extension,
            "folder" => Path.GetFullPath(Folder.Length == 0 ? "." : Folder),
            _ => throw new BadInputException($"nothing is named '{name}' in {text}; use ${{stem}}, ${{ext}}, ${{name}} or ${{header.KEY}}"),
        };
    });

    private string Card(string key, Setting setting) => header().Find(key)?.Trim() ?? throw new BadInputException(
        $"{setting.Place ?? "-o"}: {input} has no {key} in its header; "
        + Words.Suggest(key, header().Metadata.Select(entry => entry.Key.ToLowerInvariant()), "faint info shows what it has"));

    // A header is a stranger's text. It may choose part of a name, and never a folder.
    private static string Harmless(string text) => text.Trim('.').Length == 0 ? "_"
        : string.Concat(text.Select((letter, i) =>
            char.IsControl(letter) || "/\\:*?\"<>|".Contains(letter) || (i == 0 && letter == '.') ? '_' : letter));
}
