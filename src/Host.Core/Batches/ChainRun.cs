using System.Diagnostics;
using System.Text.Json.Nodes;
using Faint.Host.Chains;
using Faint.Host.Files;
using Faint.Host.Parameters;
using Faint.Host.Previews;
using Faint.Host.Running;

namespace Faint.Host.Batches;

/// <summary>Takes one input through a chain. Each step's result is held for the next, and the last one's goes straight to its file.</summary>
internal sealed class ChainRun : IDisposable
{
    // What is held between steps counts against --memory, so only this much stays in memory.
    private const long HeldBytes = 48 << 20;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Spool spool = new(HeldBytes);
    private readonly List<FilterRun> runs = [];
    private readonly List<Record> records = [];
    private readonly Chain chain;
    private readonly Request request;
    private readonly Job job;
    private readonly OpenFrame file;
    private readonly Scope scope;
    private Session session;

    public ChainRun(Chain chain, Request request, Job job, Session session)
    {
        (this.chain, this.request, this.job, this.session) = (chain, request, job, session);
        file = job.Fault is null ? session.Files.Open(job.Input) : throw job.Fault;
        scope = new Scope(chain, session.Files, job.Input, () => Input) { Folder = Path.GetDirectoryName(job.Output) ?? "" };
    }

    public FrameInfo Input => file.Frame.Info;

    private bool Replaces => session.Overwrite || request.Resume;

    // A chain is judged by its last step that has a verdict, since those that follow, such as a crop, fit nothing.
    private FilterRun? Judged => runs.FindLast(run => run.Verdict is not null);

    public void Dispose()
    {
        spool.Dispose();
        file.Dispose();
    }

    /// <summary>The steps to take, with every value checked; the stamp that the result will have; and whether it has that already.</summary>
    public (IReadOnlyList<BoundStep> Steps, string Stamp, bool IsDone) Plan(Stamps stamps)
    {
        BoundStep[] steps = [.. chain.Steps.Select(scope.Bind)];
        if (chain.SkipsDone && Input.History.Count < steps.Length && steps.ElementAtOrDefault(Input.History.Count - 1)?[Step.As] is null
            && Input.History.Zip(steps).All(pair => Record.Parse(pair.First)?.Repeats(Record.Of(pair.Second, null)) == true))
        {
            steps = steps[Input.History.Count..];
        }

        string stamp = stamps.Of(job.Input, file.Stream, steps);
        if (!request.Resume || !File.Exists(job.Output))
            return (steps, stamp, false);
        string? old = OldStamp();
        return old is not null || session.Overwrite ? (steps, stamp, old == stamp && job.Extras.Values.All(File.Exists))
            : throw new BadInputException($"{job.Output} exists, and does not say what it was made from; pass --overwrite to replace it");
    }

    public Outcome Run(Stamps stamps, int threads, Action<double> progress)
    {
        session = session with { Threads = threads };
        var (steps, stamp, isDone) = Plan(stamps);
        if (isDone)
            return new Outcome(job.Input, job.Output, Status.Skipped);
        Frame main = file.Frame;
        Frame? before = job.Preview is null ? null : Preview.Excerpt(Axes.Apply(main, steps[0][Step.Axes]));
        for (int i = 0; i < steps.Count; i++)
        {
            // Bound again, now that the frames which it names have been made.
            var (step, number, done) = (scope.Bind(steps[i].Step), chain.Steps.Count - steps.Count + i, i);
            Frame result = Apply(step, main, share => progress((done + share) / steps.Count));
            if (i + 1 == steps.Count)
                Finish(step, number, result, stamp, before);
            else if (step[Step.As] is string name)
                scope.Frames[name] = Hold(step, number, result);
            else
                main = Hold(step, number, result);
        }

        if (Judged is { Verdict: { } verdict } judged)
            judged.Inform(verdict.ToString());
        session.Terminal.Inform($"wrote {job.Output} in {clock.Elapsed.TotalSeconds:F1} s{runs[^1].Summary()}");
        return new Outcome(job.Input, job.Output, Status.Done)
        {
            Seconds = Math.Round(clock.Elapsed.TotalSeconds, 3),
            Iterations = runs.Sum(run => run.Iterations()),
            Warnings = [.. runs.SelectMany(run => run.Warnings)],
            Verdict = Judged?.Verdict,
            Report = request.Report is null ? null : Report(),
        };
    }

    private string? OldStamp()
    {
        try
        {
            using OpenFrame old = session.Files.Open(job.Output);
            return Record.StampOf(old.Frame.Info);
        }
        catch (BadInputException)
        {
            return null;
        }
    }

    private Frame Apply(BoundStep step, Frame main, Action<double> progress)
    {
        Session own = step[Step.Memory] is string size ? session with { Memory = HostValues.Bytes(Step.Memory, size) } : session;
        own = own with { Memory = MemoryBudget.ForFilter(own, file, job.Extras.Values.Prepend(job.Output).Where(session.Files.IsImage)) };
        string prefix = (request.IsMany ? job.Input + ": " : "") + (chain.Steps.Count > 1 ? step.Step.Filter.Name + ": " : "");
        runs.Add(new FilterRun(step.Arguments, own, progress) { Prefix = prefix, Reports = request.Report is not null });
        progress(0);
        try
        {
            Frame result = runs[^1].Apply(Axes.Apply(step[Step.Input] is string name ? scope.Frames[name] : main, step[Step.Axes]));
            records.Add(Record.Of(step, runs[^1].Parameters));
            return result;
        }
        catch (BadInputException fault) when (step.Step.Place is string place)
        {
            throw new BadInputException($"{place}: {fault.Message}", fault);
        }
    }

    // A frame's history has every step so far, since those that were set aside may have gone into it.
    private Frame Recorded(Frame frame, Record last) => frame.With(frame.Info with
    {
        History = [.. Input.History, .. records.SkipLast(1).Append(last.With(Step.As, null)).Select(record => record.ToString())],
    });

    private Record Stored(string path) => records[^1].Given.ContainsKey(Step.Depth) || !session.Files.IsLossless(file.Format, path)
        ? records[^1].With(Step.Via, session.Files.ExtensionOf(path).ToLowerInvariant())
        : records[^1];

    private WriteOptions Options(BoundStep step) => new() { Depth = HostValues.Depth(Step.Depth, step[Step.Depth]), Warn = runs[^1].Warn };

    // The result as the next step would find it in a file: in floats, unless the step says how it is stored.
    private Frame Hold(BoundStep step, int number, Frame result)
    {
        result = spool.Hold(result, session.Cancellation);
        runs[^1].Finish();
        WriteExtras(step, number, result);
        result = Recorded(result, records[^1]);
        return (step[Step.Via] ?? (step[Step.Depth] is null ? null : session.Files.ExtensionOf(job.Output))) is string extension
            ? session.Files.ThroughFile(result, extension, Options(step), spool.NewFile())
            : result.With(result.Info with { IntegerBits = null });
    }

    private void WriteExtras(BoundStep step, int number, Frame result)
    {
        foreach (var ((_, key), path) in job.Extras.Where(extra => extra.Key.Step == number))
        {
            if (key == Step.Save)
                session.Files.Write(Recorded(result, Stored(path)), path, Options(step), Replaces);
            else
                runs[^1].WriteAttached(key, path, Replaces);
        }
    }

    private void Finish(BoundStep step, int number, Frame result, string stamp, Frame? before)
    {
        session.Files.Check(job.Output, result.Info, Options(step));
        int[] shown = before is null ? [] : Preview.Planes(result.Info);
        runs[^1].Shown = shown.FirstOrDefault();
        result = step[Step.Save] is null ? Started(result, shown) : spool.Hold(result, session.Cancellation);
        Record last = Stored(job.Output);

        // The other files come first, so that a result's stamp vouches for them too.
        session.Files.Write(Recorded(result, last with { Found = new(last.Found) { [Record.Stamp] = stamp } }), job.Output, Options(step), Replaces,
            () =>
        {
            runs[^1].Finish();
            WriteExtras(step, number, result);
            if (before is not null)
            {
                Frame picture = Preview.Draw(before, Preview.Excerpt(result), runs[^1].ReportOf(shown[0]));
                session.Files.Write(picture, job.Preview!, new WriteOptions { Depth = 8 }, Replaces);
            }
        });
    }

    // Makes the first plane now, so that a single plane's file is unfinished for only a moment, and keeps those of the preview.
    private Frame Started(Frame result, int[] keep)
    {
        Dictionary<int, float[]> held = new() { [0] = result.ReadPlane(0) };
        return Frame.Lazy(result.Info, index =>
        {
            session.Cancellation.ThrowIfCancellationRequested();
            float[] plane = held.Remove(index, out float[]? ready) ? ready : result.ReadPlane(index);
            if (keep.Contains(index))
                held[index] = (float[])plane.Clone();
            return plane;
        });
    }

    private JsonObject Report()
    {
        JsonObject report = runs[^1].Report(job.Input, job.Output);
        if (chain.Path is null)
            return report;
        (report["chain"], report["seconds"]) = (chain.Path, Math.Round(clock.Elapsed.TotalSeconds, 3));
        report["warnings"] = Json.Array(runs.SelectMany(run => run.Warnings));
        if (Judged?.Verdict is { } verdict)
            report["verdict"] = verdict.ToJson();
        report["steps"] = new JsonArray([.. runs.Select(run => run.Report(job.Input, job.Output))]);
        return report;
    }
}
