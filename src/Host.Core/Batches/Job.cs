using Faint.Host.Parameters;

namespace Faint.Host.Batches;

/// <summary>A file that a step writes beside the result: its save, an output parameter's file or, after the last step, the preview.</summary>
internal sealed record SideFile(string Input, int Step, string Key, string Path, Parameter? Parameter = null)
{
    public const string Preview = "preview";

    public bool IsText => Parameter?.Declared.TextExtension is not null;

    public string Role => $"{(Key == Chains.Step.Save ? "a saved step" : $"the {Key}")} of {Input}";
}

/// <summary>One result, with every file that goes into it or is made beside it. It has several inputs where a step combines them.</summary>
internal sealed record Job(IReadOnlyList<string> Inputs, string Output)
{
    /// <summary>The input after which it is named.</summary>
    public string Input => Inputs[0];

    public IReadOnlyList<SideFile> Sides { get; init; } = [];

    /// <summary>The paths that its parameters name.</summary>
    public IReadOnlyList<(Parameter Parameter, string Path)> Reads { get; init; } = [];

    /// <summary>Why its names could not be worked out. It fails with this when its turn comes.</summary>
    public BadInputException? Fault { get; init; }

    public IEnumerable<string> Writes => Sides.Select(side => side.Path).Prepend(Output);
}
