using System.Diagnostics;
using System.Text.Json.Nodes;
using Faint.Host.Chains;
using Faint.Host.Files;
using Faint.Host.Previews;
using Faint.Host.Running;

namespace Faint.Host.Batches;

/// <summary>
/// Does one job. Its first input goes through the whole chain, and any others join it at the step that combines them. The last step's
/// result goes straight to its file.
/// </summary>
internal sealed class ChainRun : IDisposable
{
    // What is held between steps counts against --memory, so only this much stays in memory.
    private const long HeldBytes = 48 << 20;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Spool spool = new(HeldBytes);
    private readonly List<string> othersWarnings = [];
    private readonly Chain chain;
    private readonly Request request;
    private readonly Job job;
    private readonly InputRun first;
    private Session session;

    public ChainRun(Chain chain, Request request, Job job, Session session)
    {
        (this.chain, this.request, this.job, this.session) = (chain, request, job, session);
        first = job.Fault is null ? Open(job.Input) : throw job.Fault;
    }

    public FrameInfo Input => first.File.Frame.Info;

    private List<FilterRun> Runs => first.Runs;

    private string[] Warnings => [.. Runs.SelectMany(run => run.Warnings), .. othersWarnings.Distinct()];

    // A chain is judged by its last step that has a verdict, since those that follow, such as a crop, fit nothing.
    private FilterRun? Judged => Runs.FindLast(run => run.Verdict is not null);

    public void Dispose()
    {
        spool.Dispose();
        first.Dispose();
    }

    /// <summary>The first input's steps, with every value checked; the files to write; and the outcome, if there is nothing to do.</summary>
    public (IReadOnlyList<(int Number, BoundStep Step)> Steps, JobFiles Files, Outcome? Skipped) Plan(RunTables tables)
    {
        OtherImages.CheckKept(job.Input, first.File, job.Output, Input, session.Files);
        var stamps = new Stamps(session);
        var steps = first.Plan(chain.Steps.Count);
        List<string> digests = [stamps.OfInput(job.Input, first.File, steps.Select(item => item.Step))];
        List<SideFile> sides = [.. steps.Select(item => item.Number).Append(chain.Steps.Count).SelectMany(first.Sides)];
        foreach (string input in job.Inputs.Skip(1))
        {
            session.Cancellation.ThrowIfCancellationRequested();
            using InputRun other = Open(input);
            var own = other.Plan(chain.Join!.Value);
            digests.Add(stamps.OfInput(input, other.File, own.Select(item => item.Step)));
            sides.AddRange(own.SelectMany(item => other.Sides(item.Number)));
        }

        var files = new JobFiles(job, stamps.OfResult(job.Output, digests), request.Resume, session);
        Outcome? skipped = files.AreFresh(sides) ? tables.Skip(job, files.Stamp) : null;
        foreach (string path in skipped is null ? job.Writes : [])
            session.Files.CheckReplaceable(path);
        return (steps, files, skipped);
    }

    public Outcome Run(RunTables tables, int threads, Action<double> progress)
    {
        session = session with { Threads = threads };
        var (steps, files, skipped) = Plan(tables);
        if (skipped is not null)
            return skipped;
        IReadOnlyList<Frame> frames = [first.File.Frame];
        Frame? before = request.Preview is null ? null : Preview.Excerpt(Axes.Apply(frames[0], steps[0].Step[Step.Axes]));
        var shares = new StepProgress(steps.Count + (job.Inputs.Count - 1) * (chain.Join ?? 0), progress);
        foreach (var (number, _) in steps)
        {
            if (number == chain.Join && job.Inputs.Count > 1)
                frames = [frames[0].With(frames[0].Info with { Source = null }),
                    .. job.Inputs.Skip(1).Select(input => Prepare(input, files, shares))];
            if (number + 1 < chain.Steps.Count)
                frames = first.Advance(number, frames, files, session, shares.Next());
            else
                Finish(number, frames, files, before, shares.Next());
        }

        if (Judged is { Verdict: { } verdict } judged)
            judged.Inform(verdict.ToString());
        session.Terminal.Inform($"wrote {job.Output} in {clock.Elapsed.TotalSeconds:F1} s{Runs[^1].Summary()}");
        return new Outcome(job.Input, job.Output, Status.Done)
        {
            Seconds = Math.Round(clock.Elapsed.TotalSeconds, 3),
            Iterations = Runs.Sum(run => run.Iterations()),
            Warnings = Warnings,
            Verdict = Judged?.Verdict,
            Stamp = files.Stamp,
            Report = request.Report is null ? null : Report(files.Stamp),
        };
    }

    private InputRun Open(string input) => new(chain, request, job, input, session.Files, spool);

    // A further input, after the steps that come before it is combined.
    private Frame Prepare(string input, JobFiles files, StepProgress shares)
    {
        using InputRun other = Open(input);
        IReadOnlyList<Frame> frames = [other.File.Frame];
        foreach (var (number, _) in other.Plan(chain.Join!.Value))
            frames = other.Advance(number, frames, files, session, shares.Next());
        if (other.Runs.Count == 0)
            other.Listen(WarnOfOther, message => session.Terminal.Inform($"{input}: {message}"));
        othersWarnings.AddRange(other.Runs.SelectMany(run => run.Warnings));
        return frames[0] == other.File.Frame ? FileSeries.Visit(input, session.Files) : frames[0].With(frames[0].Info with { Source = null });

        void WarnOfOther(string message)
        {
            othersWarnings.Add($"{input}: {message}");
            session.Terminal.Warn(othersWarnings[^1]);
        }
    }

    // The other files come first, so that a result is never there without them.
    private void Finish(int number, IReadOnlyList<Frame> frames, JobFiles files, Frame? before, Action<double> progress)
    {
        var (step, result) = first.Apply(number, frames, session, progress);
        session.Files.Check(job.Output, result.Info, first.Options(step));
        OtherImages.CheckKept(job.Input, first.File, job.Output, result.Info, session.Files);
        int shown = Runs[^1].Shown = before is null ? 0 : Preview.Planes(result.Info)[0];

        // A saved copy reads the result twice, and a table's digest goes into the result's header.
        bool isHeld = first.Sides(number).Any(side => side.IsText || side.Key == Step.Save);
        result = isHeld ? spool.Hold(result, session.Cancellation) : Started(result);
        var after = new Excerpt(result.Info);
        result = before is null ? result : after.Watch(result);
        if (isHeld)
            first.WriteSides(number, step, result, files);
        files.WriteResult(result, first.Earlier, first.Stored(job.Output), first.Options(step), () =>
        {
            if (!isHeld)
                first.WriteSides(number, step, result, files);
            foreach (SideFile preview in first.Sides(chain.Steps.Count))
            {
                Frame picture = Preview.Draw(before!, after.Of(result), Runs[^1].ReportOf(shown));
                files.WriteImage(preview, picture, first.Earlier, first.Last, new WriteOptions { Depth = 8 });
            }
        });
    }

    // Makes the first plane now, so that a single plane's file is unfinished for only a moment.
    private Frame Started(Frame result)
    {
        float[]? ready = result.ReadPlane(0);
        return Frame.Lazy(result.Info, index =>
        {
            session.Cancellation.ThrowIfCancellationRequested();
            return (index == 0 ? Interlocked.Exchange(ref ready, null) : null) ?? result.ReadPlane(index);
        });
    }

    private JsonObject Report(string stamp)
    {
        JsonObject report = Runs[^1].Report(job.Input, job.Output);
        report[Record.Stamp] = stamp;
        if (job.Inputs.Count > 1)
            report["inputs"] = Json.Array(job.Inputs);
        if (chain.Path is null)
            return report;
        (report["chain"], report["seconds"]) = (chain.Path, Math.Round(clock.Elapsed.TotalSeconds, 3));
        report["warnings"] = Json.Array(Warnings);
        if (Judged?.Verdict is { } verdict)
            report["verdict"] = verdict.ToJson();
        report["steps"] = new JsonArray([.. Runs.Select(run => run.Report(job.Input, job.Output))]);
        return report;
    }

    /// <summary>Gives each step an equal share of the job's progress.</summary>
    private sealed class StepProgress(int count, Action<double> progress)
    {
        private int begun;

        public Action<double> Next()
        {
            int done = begun++;
            return share => progress((done + share) / count);
        }
    }
}
