using Faint.Host.Chains;
using Faint.Host.Files;
using Faint.Host.Parameters;
using Faint.Host.Running;

namespace Faint.Host.Batches;

/// <summary>The role of every file in a run. It refuses, before any work, a plan that would lose a file or could not be carried out.</summary>
internal sealed class Claims
{
    private readonly Dictionary<string, List<Reader>> readers = new(RealPath.Comparer);
    private readonly Dictionary<string, string> writers = new(RealPath.Comparer);
    private readonly Dictionary<string, string> imageFolders = new(RealPath.Comparer);

    // For each folder on the way to a file of the run, what one such file is.
    private readonly Dictionary<string, string> holders = new(RealPath.Comparer);
    private readonly HashSet<(string Parameter, string Path)> series = [];
    private readonly HashSet<string?> triedFolders = [];
    private readonly Request request;
    private readonly Session session;

    /// <summary>Every job's inputs are known before any output is claimed, whichever shard it is in.</summary>
    public Claims(Chain chain, Request request, Session session, IReadOnlyList<Job> jobs)
    {
        (this.request, this.session) = (request, session);
        request.Check(session.Files);
        if (chain.Path is not null)
            Keep(chain.Path, new Reader("the chain"));
        foreach (var (parameter, path) in new JobNames(chain, request, session.Files).SharedReads)
            Keep(parameter, path);
        foreach (Job job in jobs)
            KeepInputs(job);
        if (request.Report is not null)
            Claim(request.Report, "the report");
        if (request.Summary is not null)
            Claim(request.Summary, "the summary");
        foreach (Job job in jobs)
            ClaimOutputs(job);
    }

    /// <summary>Whether a job will get as far as writing.</summary>
    public static bool CanStart(Job job) => job.Fault is null && Path.Exists(InputName.Of(job.Input).File);

    public bool IsOutput(string path) => FileIdentity.Keys(path).Any(writers.ContainsKey);

    /// <summary>Adds a job that has turned up since the start.</summary>
    public void Add(Job job)
    {
        KeepInputs(job);
        ClaimOutputs(job);
    }

    /// <summary>Checks that the files may be written and, if asked, that they can be. Each folder is made and tried once.</summary>
    public void CheckWriting(IEnumerable<Job> jobs, bool tryWriting)
    {
        foreach (bool trying in tryWriting ? new[] { false, true } : [false])
        {
            foreach (string path in request.Tables)
                OutputFile.Check(path, RunTables.MayReplace(path, request, session), trying);

            // A resumed run decides for each file that exists. Trying one that it will skip could leave a stray part after a kill.
            foreach (string path in jobs.Where(CanStart).SelectMany(job => job.Writes).Where(path => FileIdentity.Keys(path).Length > 0))
            {
                bool isDeferred = request.Resume && Path.Exists(path);
                bool isTried = trying && !isDeferred && triedFolders.Add(Path.GetDirectoryName(path));
                session.Files.CheckOutput(path, session.Overwrite || isDeferred, isTried);
                if (!trying && !isDeferred)
                    session.Files.CheckReplaceable(path);
            }
        }
    }

    private static BadInputException Clash(string path, string one, string other) =>
        new($"{path} would be both {one} and {other}; give them different names");

    private void KeepInputs(Job job)
    {
        foreach (string input in job.Inputs)
            KeepImage(input, new Reader("an input", job.Inputs.Count == 1 ? job : null));
        foreach (var (parameter, path) in job.Reads)
            Keep(parameter, path);
    }

    private void Keep(Parameter parameter, string path)
    {
        if (parameter.Declared.TakesSeries && Inputs.IsMany(path, session.Files) && !series.Add((parameter.Name, path)))
            return;
        foreach (string file in Inputs.OfParameter(parameter, path, session.Files))
            KeepImage(file, new Reader($"the input {parameter.Name}"));
    }

    private void KeepImage(string input, Reader reader)
    {
        if (input.Length == 0)
            return;
        string path = InputName.Of(input).File;
        if (session.Files.IsImageFolder(path))
            imageFolders.TryAdd(RealPath.Of(path), $"{path}, which is {reader.Role}");
        Keep(path, reader);
        foreach (string sibling in session.Files.SiblingsOf(input))
            Keep(sibling, new Reader($"a part of {input}"));
    }

    private void Keep(string input, Reader reader)
    {
        string[] keys = FileIdentity.Keys(input);
        if (keys is [string real, ..])
            Hold(real, $"{input}, which is {reader.Role}");
        foreach (string key in keys)
        {
            if (writers.TryGetValue(key, out string? writer))
                throw Clash(input, writer, reader.Role);
            if (!readers.TryAdd(key, [reader]) && !readers[key].Contains(reader))
                readers[key].Add(reader);
        }
    }

    private void ClaimOutputs(Job job)
    {
        if (!CanStart(job))
            return;

        // A frame may replace itself, which --overwrite guards. Resuming could not tell it from a frame that is still to do.
        session.Files.CheckName(job.Output, null);
        Claim(job.Output, $"the result of {job.Input}", request.Resume ? null : job);
        foreach (SideFile side in job.Sides)
        {
            session.Files.CheckName(side.Path, side.Parameter);
            Claim(side.Path, side.Role);
        }
    }

    private void Claim(string path, string role, Job? inPlace = null)
    {
        if (FileIdentity.Keys(path) is not [string real, ..] keys)
            return;
        foreach (Reader reader in keys.SelectMany(key => readers.GetValueOrDefault(key) ?? []))
        {
            if (inPlace is null || !ReferenceEquals(reader.Job, inPlace))
                throw Clash(path, reader.Role, role);
        }

        foreach (var (parameter, files) in series.Where(item => Inputs.WouldTake(item.Path, path, session.Files)))
            throw new BadInputException($"{path} would be {role}, and then be taken for a {parameter} in {files}; write it elsewhere");
        if (!writers.TryAdd(real, role))
            throw Clash(path, writers[real], role);
        foreach (string folder in Above(real).Where(imageFolders.ContainsKey))
            throw new BadInputException($"{path} would lie inside {imageFolders[folder]}; write it elsewhere");
        Hold(real, $"{path}, which is {role}");
        if (!session.Files.WritesFolder(path))
            return;
        if (holders.TryGetValue(real, out string? held))
            throw new BadInputException($"{path} would be {role}, but it holds {held}; give it another name");
        imageFolders.TryAdd(real, $"{path}, which is {role}");
    }

    private void Hold(string real, string what)
    {
        foreach (string folder in Above(real))
        {
            if (!holders.TryAdd(folder, what))
                return;
        }
    }

    private static IEnumerable<string> Above(string real)
    {
        for (string? folder = Path.GetDirectoryName(real); folder is not null; folder = Path.GetDirectoryName(folder))
            yield return folder;
    }

    /// <summary>What reads a file. It has a job where the file is that job's only input.</summary>
    private sealed record Reader(string Role, Job? Job = null);
}
