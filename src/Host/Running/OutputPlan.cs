using Faint.Host.Files;

namespace Faint.Host.Running;

internal sealed record Job(string Input, string Output, string? Preview, IReadOnlyDictionary<string, string> Extras);

/// <summary>The name of every file that a run will write.</summary>
internal sealed class OutputPlan
{
    public OutputPlan(
        IReadOnlyList<string> inputs, string output, string? report, string? preview, IReadOnlyDictionary<string, string> extras, FrameFiles files)
    {
        bool folder = inputs.Count > 1 || Path.EndsInDirectorySeparator(output) || Directory.Exists(output);
        if (output.Length == 0 || report?.Length == 0 || preview?.Length == 0)
            throw new BadInputException("an output has an empty name; give it one");
        if (folder && File.Exists(Path.TrimEndingDirectorySeparator(output)))
            throw new BadInputException($"{output} is a file, but the results need a folder; give -o another name");
        Report = report;
        Jobs = [.. inputs.Select(input => new Job(
            input,
            folder ? Path.Combine(output, files.OutputName(input)) : output,
            preview is null ? null : Own(preview, input),
            extras.ToDictionary(extra => extra.Key, extra => Own(extra.Value, input))))];

        // With several inputs, each gets a side file of its own.
        string Own(string path, string input) =>
            inputs.Count == 1 ? path : $"{Path.ChangeExtension(path, null)}-{files.OutputName(input)}{Path.GetExtension(path)}";
    }

    public IReadOnlyList<Job> Jobs { get; }

    public string? Report { get; }

    /// <summary>Refuses, before any work, a plan that would lose a file or could not be carried out.</summary>
    public void Check(Session session, IEnumerable<string> parameterFiles)
    {
        // A lone input is looked at first: its fault is the one to hear of, and no folder should be made for it.
        if (Jobs is [Job only])
            session.Files.Open(only.Input).Dispose();

        var owners = new Dictionary<string, string>(OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase);
        foreach (string file in Jobs.Select(job => job.Input).Concat(parameterFiles).Select(input => InputName.Of(input).File).Where(File.Exists))
            owners[OutputFile.Resolve(file)] = "an input";
        List<string> outputs = [];
        foreach (Job job in Jobs.Where(job => File.Exists(InputName.Of(job.Input).File)))
        {
            // A frame may replace itself, which --overwrite guards.
            string self = OutputFile.Resolve(InputName.Of(job.Input).File);
            if (self == OutputFile.Resolve(job.Output) && owners.GetValueOrDefault(self) == "an input")
                owners.Remove(self);
            Claim(job.Output, $"the result of {job.Input}", image: true);
            Claim(job.Preview, "the preview", image: true);
            foreach (var (parameter, path) in job.Extras)
                Claim(path, $"the {parameter}", image: true);
        }

        Claim(Report, "the report", image: false);
        foreach (string path in outputs)
            OutputFile.Check(path, session.Overwrite);

        void Claim(string? path, string role, bool image)
        {
            if (path is null)
                return;
            if (image)
                session.Files.Check(path, null, new WriteOptions());
            if (!owners.TryAdd(OutputFile.Resolve(path), role))
                throw new BadInputException($"{path} would be both {owners[OutputFile.Resolve(path)]} and {role}; give them different names");
            outputs.Add(path);
        }
    }
}
