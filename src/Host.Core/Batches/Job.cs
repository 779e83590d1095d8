using Faint.Host.Chains;
using Faint.Host.Files;

namespace Faint.Host.Batches;

/// <summary>What the command line asks of a run, beside its chain.</summary>
internal sealed record Request(IReadOnlyList<string> Inputs, string Output)
{
    public string? Report { get; init; }

    public string? Preview { get; init; }

    public string? Summary { get; init; }

    public bool Resume { get; init; }

    /// <summary>This run takes the inputs whose place, counted from 1, leaves the same remainder as Index.</summary>
    public (int Index, int Count) Shard { get; init; } = (1, 1);

    /// <summary>Whether the inputs may be any number of files, so that the results go into a folder.</summary>
    public bool IsMany { get; init; } = Inputs.Count > 1 || Inputs.Any(Files.Inputs.IsMany);

    public bool OutputIsFolder() => IsMany || Path.EndsInDirectorySeparator(Output) || Directory.Exists(Output);
}

/// <summary>One input, and every file that will be made from it.</summary>
internal sealed record Job(string Input, string Output)
{
    /// <summary>The other files, by step and key. The preview has no step.</summary>
    public IReadOnlyDictionary<(int Step, string Key), string> Extras { get; init; } = new Dictionary<(int, string), string>();

    /// <summary>Why its names could not be worked out. It fails with this when its turn comes.</summary>
    public BadInputException? Fault { get; init; }

    public string? Preview => Extras.GetValueOrDefault((-1, "preview"));

    public static Job For(string input, Chain chain, Request request, FrameFiles files)
    {
        FrameInfo? header = null;
        var scope = new Scope(chain, files, input, () => header ??= Header(input, files));
        try
        {
            string output = Template.Names(request.Output).Any() ? scope.Name(new Setting([request.Output]))
                : !request.OutputIsFolder() ? request.Output
                : Path.Combine(request.Output, chain.Output is null ? files.OutputName(input) : scope.Name(chain.Output));
            scope.Folder = Path.GetDirectoryName(output) ?? "";
            var extras = chain.Steps.SelectMany((step, index) =>
                from pair in step.Settings
                where pair.Key == Step.Save || step.Filter.Parameters.Any(item => item.Name == pair.Key && item.Declared.IsOutput)
                select ((index, pair.Key), pair.Value.Place is null ? Own(scope.PathOf(pair.Value)) : scope.PathOf(pair.Value))).ToDictionary();
            if (request.Preview is not null)
                extras[(-1, "preview")] = Own(request.Preview);
            return new Job(input, output) { Extras = extras };
        }
        catch (BadInputException fault)
        {
            return new Job(input, "") { Fault = fault };
        }

        // With several inputs, each gets its own copy of a file that a flag names.
        string Own(string path) => !request.IsMany || path.Length == 0 ? path
            : $"{path[..^files.ExtensionOf(path).Length]}-{files.OutputName(input)}{files.ExtensionOf(path)}";
    }

    private static FrameInfo Header(string input, FrameFiles files)
    {
        using OpenFrame file = files.Open(input);
        return file.Frame.Info;
    }
}
