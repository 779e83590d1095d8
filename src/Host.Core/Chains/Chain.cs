using Faint.Host.Plugins;

namespace Faint.Host.Chains;

/// <summary>A value as a chain has it, in which ${NAME} is still to be replaced. The place is its file and line, or null for a flag.</summary>
internal sealed record Setting(IReadOnlyList<string> Texts, string? Place = null)
{
    public string Text => string.Join(',', Texts);

    public static Setting Literal(params IEnumerable<string> texts) => new([.. texts.Select(Template.Escape)]);

    public string Label(string key) => Place is null ? "--" + key : $"{Place}: {key}";
}

/// <summary>A filter with its settings, which are its parameters and the <see cref="Keys"/>.</summary>
internal sealed record Step(Contribution Filter, IReadOnlyDictionary<string, Setting> Settings, string? Place = null)
{
    public const string Input = "input", As = "as", Save = "save", Axes = "axes", Memory = "memory", Depth = "depth", Via = "via";

    /// <summary>The key of <see cref="MadeWith"/>, unless the filter has a parameter of that name.</summary>
    public const string MadeWithKey = "made-with";

    /// <summary>The host's own keys of a step.</summary>
    public static IReadOnlyDictionary<string, string> Keys { get; } = new Dictionary<string, string>
    {
        [Input] = "The named frame to filter, in place of the last result.",
        [As] = "Sets the result aside under this name, for ${NAME} or input. The next step gets what this one would have got.",
        [Save] = "Also writes the result to this file.",
        [Axes] = "What the planes of this step's input are, as in --axes.",
        [Memory] = "The memory from which this step's tiles follow, as in --memory.",
        [Depth] = "Rounds the result to unsigned integers of 8 or 16 bits.",
        [Via] = "Passes the result through a file with this extension, as if it had been saved and opened.",
    };

    /// <summary>For a step from a history: its <see cref="Provenance"/> then.</summary>
    public IReadOnlyDictionary<string, string> MadeWith { get; init; } = new Dictionary<string, string>();

    /// <summary>Whether it takes all the inputs of a run. One that works on a named frame, or names its result, takes one frame's planes.</summary>
    public bool Joins => Filter.Type.IsAssignableTo(typeof(Combiner)) && this[Input] is null && this[As] is null;

    public string? this[string key] => Settings.GetValueOrDefault(key)?.Text;

    public static Step Of(Parameters.Arguments arguments) =>
        new(arguments.Target, arguments.Given.ToDictionary(pair => pair.Key, pair => Setting.Literal(pair.Value.Texts)));

    public Step With(string key, string? text) =>
        text is null ? this : this with { Settings = new Dictionary<string, Setting>(Settings) { [key] = Setting.Literal(text) } };
}

/// <summary>Filters to run one after another. A single filter on the command line is a chain of one.</summary>
internal sealed record Chain(IReadOnlyList<Step> Steps)
{
    public const int Version = 1;

    /// <summary>The file, or null where it came from flags.</summary>
    public string? Path { get; init; }

    public IReadOnlyDictionary<string, Setting> Variables { get; init; } = new Dictionary<string, Setting>();

    /// <summary>The pattern of a result's name in the output folder.</summary>
    public Setting? Output { get; init; }

    /// <summary>Whether the first steps are left out for an input whose history has them already.</summary>
    public bool SkipsDone { get; init; }

    /// <summary>The number of the step that makes one frame of all the inputs, if there is one. Each input takes the steps before it.</summary>
    public int? Join => Steps.Index().Where(step => step.Item.Joins).Select(step => (int?)step.Index).FirstOrDefault();

    /// <summary>What relative paths start from.</summary>
    public string Folder => System.IO.Path.GetDirectoryName(Path) ?? "";
}
