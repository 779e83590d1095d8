using Faint.Host.Chains;
using Faint.Host.Files;
using Faint.Host.Running;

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

    /// <summary>Whether the inputs may give any number of results, so that these go into a folder.</summary>
    public required bool IsMany { get; init; }

    /// <summary>Whether each of the images in a file is an input.</summary>
    public bool AllImages { get; init; }

    /// <summary>The report and the summary, where they are asked for.</summary>
    public IEnumerable<string> Tables => new[] { Report, Summary }.OfType<string>();

    public bool OutputIsFolder(FrameFiles files) => IsMany || files.IsPlainFolder(Output);

    public InputImages Images(Session session) => new(session.Files, AllImages, session.Terminal.Inform);

    /// <summary>Refuses names that do not suit their outputs.</summary>
    public void Check(FrameFiles files)
    {
        if (Output.Length == 0 || Preview?.Length == 0 || Tables.Contains(""))
            throw new BadInputException("an output has an empty name; give it one");
        if ((IsMany || Path.EndsInDirectorySeparator(Output)) && File.Exists(Path.TrimEndingDirectorySeparator(Output)))
            throw new BadInputException($"{Output} is a file, but the results need a folder; give -o another name");
        if (IsMany && files.WritesFolder(Output) && !Template.Names(Output).Any())
            throw new BadInputException($"several results need a plain folder, and {Output} is an image's name; give -o another name");
        if (IsMany && files.IsImage(Output) && !Directory.Exists(Output) && !Template.Names(Output).Any())
            throw new BadInputException($"several results need a folder, and {Output} is an image's name; give -o a name that ends in a slash");
        if (Tables.FirstOrDefault(table => Template.Names(table).Any()) is string pattern)
            throw new BadInputException($"{pattern} is a pattern, but a run has one report and one summary; give it a plain name");
        if (Summary is not null && !Batches.Summary.Takes(Summary))
            throw new BadInputException($"--summary cannot be {Summary}; end its name in .csv or .json");
    }
}
