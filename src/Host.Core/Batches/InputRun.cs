using Faint.Host.Chains;
using Faint.Host.Files;
using Faint.Host.Parameters;
using Faint.Host.Running;

namespace Faint.Host.Batches;

/// <summary>Takes one input through the steps of a chain, one at a time. Each step's result is held for the next.</summary>
internal sealed class InputRun : IDisposable
{
    private readonly List<Record> records = [];
    private readonly Chain chain;
    private readonly Request request;
    private readonly Job job;
    private readonly string input;
    private readonly Spool spool;
    private readonly Scope scope;
    private readonly FrameFiles files;

    public InputRun(Chain chain, Request request, Job job, string input, FrameFiles files, Spool spool)
    {
        (this.chain, this.request, this.job, this.input, this.files, this.spool) = (chain, request, job, input, files, spool);
        File = files.Open(input);
        scope = new Scope(chain, files, input, () => File.Frame.Info) { Folder = Path.GetDirectoryName(job.Output) ?? "" };
    }

    public OpenFrame File { get; }

    public List<FilterRun> Runs { get; } = [];

    /// <summary>The history before the last step. It has every step so far, since those that were set aside may have gone into the frame.</summary>
    public IEnumerable<string> Earlier => File.Frame.Info.History.Concat(records.SkipLast(1).Select(record => record.ToString()));

    public Record Last => records[^1];

    public void Dispose() => File.Dispose();

    /// <summary>Passes on what the reader says, and tells of images that are left out. A result that keeps them says so itself.</summary>
    public void Listen(Action<string> warn, Action<string> inform)
    {
        File.Source.Listen(warn, inform);
        bool keepsOthers = job.Inputs.Count == 1 && files.Writer(job.Output).Format.CountImages(File.Frame.Info) > 1;
        if (!keepsOthers && OtherImages.Warning(input, File, "add --all-images, or ") is string others)
            warn(others);
    }

    /// <summary>Checks the values of the steps before the end, and returns those that the input still has to take.</summary>
    public IReadOnlyList<(int Number, BoundStep Step)> Plan(int end)
    {
        BoundStep[] steps = [.. chain.Steps.Take(end).Select(scope.Bind)];
        IReadOnlyList<string> history = File.Frame.Info.History;
        int mostDone = job.Inputs.Count > 1 ? chain.Join!.Value : chain.Steps.Count - 1;
        bool hasBegun = chain.SkipsDone && history.Count <= mostDone && steps.ElementAtOrDefault(history.Count - 1)?[Step.As] is null
            && history.Zip(steps).All(pair => Record.Parse(pair.First) is { } done && Repeats(done, Record.Of(pair.Second, null)));
        return [.. steps.Index().Skip(hasBegun ? history.Count : 0)];

        bool Repeats(Record done, Record step) => done.Repeats(step) || done.Pinned(files.Plugins).Repeats(step);
    }

    /// <summary>Starts a step. Its values are bound again, now that the frames which it names have been made.</summary>
    public (BoundStep Step, Frame Result) Apply(int number, IReadOnlyList<Frame> frames, Session session, Action<double> progress)
    {
        BoundStep step = scope.Bind(chain.Steps[number]);
        if (step[Step.Memory] is string size)
            session = session with { Memory = HostValues.Bytes(Step.Memory, size) };
        MemoryBudget budget = MemoryBudget.Of(session, File, job.Writes.Where(files.IsImage), draws: request.Preview is not null);
        session = session with { Memory = budget.Share };
        bool namesInput = request.IsMany || (job.Inputs.Count > 1 && number < chain.Join);
        string prefix = (namesInput ? input + ": " : "") + (chain.Steps.Count > 1 ? step.Step.Filter.Name + ": " : "");
        var run = new FilterRun(step.Arguments, session, progress) { Prefix = prefix, Reports = request.Report is not null, Budget = budget };
        Runs.Add(run);
        if (Runs.Count == 1)
            Listen(run.Warn, run.Inform);
        progress(0);
        try
        {
            frames = step[Step.Input] is string name ? [scope.Frames[name]] : frames;
            Frame result = run.Apply([.. frames.Select(frame => Axes.Apply(frame, step[Step.Axes]))]);
            MemoryBudget.RequirePlane(run, result.Info);
            records.Add(Record.Of(step, run));
            foreach (string change in Provenance.Changes(step.Step.MadeWith, run.MadeWith))
                run.Warn(change);
            return (step, result);
        }
        catch (BadInputException fault) when (step.Step.Place is string place)
        {
            throw new BadInputException($"{place}: {fault.Message}", fault);
        }
    }

    /// <summary>Takes a step that is not the chain's last, and returns what the next one gets.</summary>
    public IReadOnlyList<Frame> Advance(int number, IReadOnlyList<Frame> frames, JobFiles written, Session session, Action<double> progress)
    {
        var (step, result) = Apply(number, frames, session, progress);
        result = spool.Hold(result, session.Cancellation);
        WriteSides(number, step, result, written);

        // It is as the next step would find it in a file: in floats, unless the step says how it is stored.
        result = result.With(result.Info with { History = [.. Earlier, Last.With(Step.As, null).ToString()] });
        result = (step[Step.Via] ?? (step[Step.Depth] is null ? null : files.ExtensionOf(job.Output))) is string extension
            ? files.ThroughFile(result, extension, Options(step), spool.NewFile())
            : result.With(result.Info with { IntegerBits = null });
        if (step[Step.As] is not string name)
            return [result];
        scope.Frames[name] = result;
        return frames;
    }

    public IEnumerable<SideFile> Sides(int number) => job.Sides.Where(side => side.Step == number && side.Input == input);

    /// <summary>Ends the last step, every plane of whose result has been read, and writes its other files.</summary>
    public void WriteSides(int number, BoundStep step, Frame result, JobFiles written)
    {
        FilterRun run = Runs[^1];
        run.Finish();
        foreach (SideFile side in Sides(number))
        {
            if (side.Key == Step.Save)
                written.WriteImage(side, result, Earlier, Stored(side.Path), Options(step));
            else if (run.Images.Remove(side.Key, out Frame? image))
                written.WriteImage(side, image, Earlier, Last, new WriteOptions { Warn = run.Warn });
            else if (run.Tables.Remove(side.Key, out Action<TextWriter>? table))
                written.WriteTable(side, table);
        }
    }

    /// <summary>The last step's record, with the format where writing to this path changes the frame.</summary>
    public Record Stored(string path) => Last.Given.ContainsKey(Step.Depth) || !files.IsLossless(File.Format, path)
        ? Last.With(Step.Via, files.ExtensionOf(path).ToLowerInvariant())
        : Last;

    public WriteOptions Options(BoundStep step) => new() { Depth = HostValues.Depth(Step.Depth, step[Step.Depth]), Warn = Runs[^1].Warn };
}
