using Faint.Host.Chains;
using Faint.Host.Files;
using Faint.Host.Running;

namespace Faint.Host.Batches;

/// <summary>
/// Digests of all that a file is made from: the inputs, the steps, the files that they name, the host, and the plugins of the filters
/// and formats with their models. Each image carries its own, so there is no ledger for a kill to leave out of step.
/// </summary>
internal sealed class Stamps(Session session)
{
    private const int Length = 24;

    /// <summary>What one input and the steps that it takes bring to a result.</summary>
    public string OfInput(string input, OpenFrame file, IEnumerable<BoundStep> steps)
    {
        bool isOneFile = file.Source is { IsFolder: false, Siblings: [] };
        string contents = isOneFile ? FileDigests.Of(file.Source.Stream) : session.Digests.OfImage(file.Path, file.Source.Siblings);
        return FileDigests.OfText([contents, InputName.Of(input).Part ?? "", OfFormat(file.Format), .. steps.SelectMany(OfStep)]);
    }

    public string OfResult(string path, IEnumerable<string> inputs) => Stamp(path, [$"{typeof(Stamps).Module.ModuleVersionId}", .. inputs]);

    public string OfSide(SideFile side, int input, string result) => Stamp(side.Path, [result, $"{input} {side.Step} {side.Key}"]);

    private string Stamp(string path, string[] parts) => FileDigests.OfText([OfFormat(session.Files.FormatOf(path)), .. parts])[..Length];

    private IEnumerable<string> OfStep(BoundStep step) =>
    [
        Record.Of(step, null).ToString(), session.Digests.Of(session.Plugins.Owner(step.Step.Filter).Folder),
        .. Provenance.FileDigestsOf(step.Arguments, session).Select(pair => pair.Value),
        .. step.Arguments.Files.Select(named => InputName.Of(named.Path).File).Append(step[Step.Via] ?? "").Select(session.Files.FormatOf)
            .Select(OfFormat),
    ];

    private string OfFormat(string? name) =>
        name is null ? "" : session.Digests.Of(session.Plugins.Owner(session.Plugins.Formats.First(format => format.Name == name)).Folder);
}
