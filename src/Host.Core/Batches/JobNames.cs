using Faint.Host.Chains;
using Faint.Host.Files;
using Faint.Host.Parameters;

namespace Faint.Host.Batches;

/// <summary>Works out which files a job reads and writes, from the patterns of the chain and the command line.</summary>
internal sealed class JobNames(Chain chain, Request request, FrameFiles files)
{
    /// <summary>The paths that parameters name whatever the input.</summary>
    public IEnumerable<(Parameter Parameter, string Path)> SharedReads => Reads(ScopeOf(""), chain.Steps, varying: false);

    public Job For(params IReadOnlyList<string> inputs)
    {
        Scope[] scopes = [.. inputs.Select(ScopeOf)];
        Job job;
        try
        {
            job = new Job(inputs, Output(scopes[0], inputs[0]));
            Array.ForEach(scopes, scope => scope.Folder = Path.GetDirectoryName(job.Output) ?? "");
            job = job with { Sides = [.. inputs.SelectMany((input, i) => Sides(scopes[i], input, StepsOf(i), inputs.Count > 1))] };
        }
        catch (BadInputException fault)
        {
            job = new Job(inputs, "") { Fault = fault };
        }

        return job with { Reads = [.. scopes.SelectMany((scope, i) => Reads(scope, chain.Steps.Take(StepsOf(i)), varying: true))] };

        // The combined frame goes on under the first input's names.
        int StepsOf(int input) => input == 0 ? chain.Steps.Count : chain.Join ?? 0;
    }

    private static List<(Parameter Parameter, string Path)> Reads(Scope scope, IEnumerable<Step> steps, bool varying) =>
    [
        .. from step in steps
           from parameter in step.Filter.Parameters
           let setting = step.Settings.GetValueOrDefault(parameter.Name)
           where setting is not null && !parameter.Declared.IsOutput && scope.Varies(setting) == varying
           from path in Paths(scope, parameter, setting)
           select (parameter, path),
    ];

    private static IEnumerable<string> Paths(Scope scope, Parameter parameter, Setting setting)
    {
        try
        {
            return scope.Give(parameter, setting) is { Frame: null } given ? given.Texts.Where(parameter.NamesFile) : [];
        }
        catch (BadInputException)
        {
            // The job will fail with this, and read nothing.
            return [];
        }
    }

    private Scope ScopeOf(string input)
    {
        FrameInfo? header = null;
        return new Scope(chain, files, input, () => header ??= FileSeries.Visit(input, files).Info);
    }

    private string Output(Scope scope, string input) => Template.Names(request.Output).Any() ? scope.Name(new Setting([request.Output]))
        : !request.OutputIsFolder(files) ? Path.TrimEndingDirectorySeparator(request.Output)
        : Path.Combine(request.Output, chain.Output is null ? files.OutputName(input) : scope.Name(chain.Output));

    private IEnumerable<SideFile> Sides(Scope scope, string input, int steps, bool isJoined)
    {
        foreach (var (number, step) in chain.Steps.Take(steps).Index())
        {
            foreach (var (key, setting) in step.Settings)
            {
                Parameter? output = step.Filter.Parameters.FirstOrDefault(item => item.Name == key && item.Declared.IsOutput);
                if (output is null && key != Step.Save)
                    continue;
                string path = scope.PathOf(setting);
                if (setting.Place is null)
                    path = Flagged(path, output?.Declared.TextExtension, request.IsMany || (isJoined && number < chain.Join));
                yield return new SideFile(input, number, key, path, output);
            }
        }

        if (request.Preview is string preview && steps == chain.Steps.Count)
            yield return new SideFile(input, steps, SideFile.Preview, Flagged(preview, ".png", request.IsMany));

        // A flag takes a pattern or a folder, as -o does. Of a plain name, each of several inputs gets its own copy.
        string Flagged(string path, string? extension, bool isMany)
        {
            string name = files.OutputName(input);
            path = files.WritesFolder(path) ? Path.TrimEndingDirectorySeparator(path) : path;
            return Template.Names(path).Any() ? scope.Name(new Setting([path]))
                : files.IsPlainFolder(path)
                    ? Path.Combine(path, extension is null ? name : name[..^files.ExtensionOf(name).Length] + extension)
                : isMany && path.Length > 0 ? $"{path[..^files.ExtensionOf(path).Length]}-{name}{files.ExtensionOf(path)}"
                : path;
        }
    }
}
