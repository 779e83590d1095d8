using Faint.Host.Chains;
using Faint.Host.Files;
using Faint.Host.Parameters;
using Faint.Host.Running;

namespace Faint.Host.Batches;

/// <summary>The role of every file in a run. It refuses, before any work, a plan that would lose a file or could not be carried out.</summary>
internal sealed class Claims
{
    private const string Read = "an input";

    private readonly Dictionary<string, string> owners = new(OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string?> triedFolders = [];
    private readonly Chain chain;
    private readonly Request request;
    private readonly Session session;

    public Claims(Chain chain, Request request, Session session, IEnumerable<string> inputs)
    {
        (this.chain, this.request, this.session) = (chain, request, session);
        if (request.Output.Length == 0 || request.Report?.Length == 0 || request.Preview?.Length == 0 || request.Summary?.Length == 0)
            throw new BadInputException("an output has an empty name; give it one");
        if ((request.IsMany || Path.EndsInDirectorySeparator(request.Output)) && File.Exists(Path.TrimEndingDirectorySeparator(request.Output)))
            throw new BadInputException($"{request.Output} is a file, but the results need a folder; give -o another name");
        if (request.IsMany && session.Files.IsImage(request.Output) && !Directory.Exists(request.Output) && !Template.Names(request.Output).Any())
            throw new BadInputException(
                $"several results need a folder, and {request.Output} is an image's name; give -o a name that ends in a slash");
        if (request.Summary is string summary && !Summary.Takes(summary))
            throw new BadInputException($"--summary cannot be {summary}; end its name in .csv or .json");
        foreach (string file in inputs)
            Keep(file, Read);
        Keep(chain.Path ?? "", "the chain");
        var scope = new Scope(chain, session.Files, "", () => new FrameInfo(0, 0));
        foreach (Step step in chain.Steps)
        {
            foreach (Parameter parameter in step.Filter.Parameters.Where(item => !item.Declared.IsOutput && step.Settings.ContainsKey(item.Name)))
            {
                if (step.Settings[parameter.Name] is var setting && !scope.Varies(setting))
                    scope.Give(parameter, setting).Texts.Where(parameter.NamesFile).ToList()
                        .ForEach(file => Keep(file, $"the input {parameter.Name}"));
            }
        }

        Claim(request.Report, "the report");
        Claim(request.Summary, "the summary");
    }

    public bool IsOutput(string path) => owners.GetValueOrDefault(RealPath.Of(path), Read) != Read;

    public void Add(Job job)
    {
        string input = InputName.Of(job.Input).File;
        if (job.Fault is not null || !File.Exists(input))
            return;

        // A frame may replace itself, which --overwrite guards. Resuming could not tell it from a frame that is still to do.
        string self = RealPath.Of(input);
        if (self == RealPath.Of(job.Output) && owners.GetValueOrDefault(self, Read) == Read && !request.Resume)
            owners.Remove(self);
        else
            Keep(input, Read);
        session.Files.CheckName(job.Output, null);
        Claim(job.Output, $"the result of {job.Input}");
        foreach (var ((step, key), path) in job.Extras)
        {
            session.Files.CheckName(path, chain.Steps.ElementAtOrDefault(step)?.Filter.Parameters.FirstOrDefault(item => item.Name == key));
            Claim(path, $"{(key == Step.Save ? "a saved step" : $"the {key}")} of {job.Input}");
        }
    }

    /// <summary>Checks that the files may be written and, if asked, that they can be. Each folder is made and tried once.</summary>
    public void CheckWriting(IEnumerable<Job> jobs, bool tryWriting)
    {
        jobs = jobs.Where(job => job.Fault is null && File.Exists(InputName.Of(job.Input).File));
        foreach (bool trying in tryWriting ? new[] { false, true } : [false])
        {
            foreach (string path in new[] { request.Report, request.Summary }.OfType<string>())
                OutputFile.Check(path, session.Overwrite || request.Resume, trying);

            // A resumed run decides for each file that exists. Trying one that it will skip could leave a stray part after a kill.
            foreach (string path in jobs.SelectMany(job => job.Extras.Values.Prepend(job.Output))
                .Where(path => !(request.Resume && File.Exists(path))))
                OutputFile.Check(path, session.Overwrite, trying && triedFolders.Add(Path.GetDirectoryName(path)));
        }
    }

    private void Keep(string file, string role)
    {
        if (File.Exists(InputName.Of(file).File) && RealPath.Of(InputName.Of(file).File) is var path
            && (role != Read || !owners.ContainsKey(path)))
            owners[path] = role;
    }

    private void Claim(string? path, string role)
    {
        if (path is not null && !owners.TryAdd(RealPath.Of(path), role))
            throw new BadInputException($"{path} would be both {owners[RealPath.Of(path)]} and {role}; give them different names");
    }
}
