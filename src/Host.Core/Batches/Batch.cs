using Faint.Host.Chains;
using Faint.Host.Running;

namespace Faint.Host.Batches;

/// <summary>Runs a chain over the inputs. One that fails is named, and the others go on.</summary>
internal sealed class Batch : IDisposable
{
    // A frame this small gains little from a second thread, so several run side by side, each within this much memory.
    private const long SmallValues = 600 * 600, BytesEach = 200 << 20;

    private static int running;

    private readonly ReaderWriterLockSlim machine = new();
    private readonly SortedDictionary<int, Outcome> outcomes = [];
    private readonly Chain chain;
    private readonly Request request;
    private readonly Session session;
    private readonly JobNames names;
    private readonly RunTables tables;
    private int started, code;

    /// <summary>Checks the chain and the names of all the files, and writes nothing.</summary>
    public Batch(Chain chain, Request request, Session session, IReadOnlyList<string> inputs)
    {
        if (chain.Join is not null)
            request = request with { IsMany = false };
        (this.chain, this.request, this.session) = (chain, request, session);
        Scope.Check(chain, session.Files);

        // A lone input is looked at first: its fault is the one to hear of, and no folder should be made for it.
        if (!request.IsMany)
            session.Files.Open(inputs[0]).Dispose();
        names = new JobNames(chain, request, session.Files);
        Job[] all = chain.Join is null ? [.. inputs.Select(JobFor)] : [names.For(inputs)];
        Claims = new Claims(chain, request, session, all);
        tables = new RunTables(request, session);
        Jobs = [.. all.Where((_, i) => (i + 1 - request.Shard.Index) % request.Shard.Count == 0)];
    }

    /// <summary>Whether a batch is at work in this process. It may be ended at any moment, since its files are written whole.</summary>
    public static bool IsRunning => Volatile.Read(ref running) > 0;

    public IReadOnlyList<Job> Jobs { get; }

    public Claims Claims { get; }

    /// <summary>Hears the share of the work that is done, beside the terminal.</summary>
    public Action<double>? Progress { get; init; }

    public string Tally => Summary.Line(outcomes.Values);

    public void Dispose() => machine.Dispose();

    public Job JobFor(string input) => names.For(input);

    /// <summary>Returns the exit code.</summary>
    public int Run()
    {
        Claims.CheckWriting(Jobs, tryWriting: true);
        try
        {
            Run(Jobs);
        }
        finally
        {
            tables.Write(outcomes.Values, isComplete: outcomes.Count == Jobs.Count);
        }

        if (request.IsMany)
            session.Terminal.Inform(Tally);
        return code;
    }

    /// <summary>--dry-run: prints what would be done. Returns the exit code.</summary>
    public int Describe()
    {
        Claims.CheckWriting(Jobs, tryWriting: false);
        foreach (Job job in Jobs)
        {
            Attempt(job, () =>
            {
                using var run = new ChainRun(chain, request, job, session);
                var (steps, _, skipped) = run.Plan(tables);
                string heading = $"{string.Join(", ", job.Inputs)} -> {job.Output}";
                IEnumerable<string> lines = steps.Select(item => "  " + Record.Of(item.Step, null).ToString().Split(' ', 3)[2])
                    .Concat(job.Sides.Select(side => "  also writes " + side.Path));
                foreach (string line in skipped is not null ? [$"{heading}, which is up to date"] : lines.Prepend(heading))
                    session.Terminal.Results.WriteLine(Words.OneLine(line));
                return new Outcome(job.Input, job.Output, Status.Skipped);
            });
        }

        return code;
    }

    public void Run(IReadOnlyList<Job> jobs)
    {
        int lanes = (int)Math.Clamp(session.Memory / BytesEach - 1, 1, Math.Max(Math.Min(session.Threads, jobs.Count), 1)), next = -1, first =
            started;
        var shares = new double[lanes];
        int finished = 0;
        started += jobs.Count;
        Interlocked.Increment(ref running);
        try
        {
            Task[] others = [.. Enumerable.Range(1, lanes - 1)
                .Select(lane => Task.Factory.StartNew(() => Work(lane), TaskCreationOptions.LongRunning))];
            try
            {
                Work(0);
            }
            finally
            {
                Task.WaitAll(others);
            }
        }
        finally
        {
            Interlocked.Decrement(ref running);
        }

        void Work(int lane)
        {
            for (int index; (index = Interlocked.Increment(ref next)) < jobs.Count;)
            {
                session.Cancellation.ThrowIfCancellationRequested();
                Job job = jobs[index];
                Outcome outcome = Attempt(job, () => Run(job, lanes, done =>
                {
                    shares[lane] = done;
                    session.Terminal.Progress(Path.GetFileName(job.Input), (finished + shares.Sum()) / jobs.Count);
                    Progress?.Invoke((finished + shares.Sum()) / jobs.Count);
                }));
                tables.Note(outcome);
                lock (outcomes)
                    (outcomes[first + index], shares[lane], finished) = (outcome, 0, finished + 1);
            }
        }
    }

    public void WriteTables() => tables.Write(outcomes.Values, isComplete: true);

    private Outcome Run(Job job, int lanes, Action<double> progress)
    {
        using var run = new ChainRun(chain, request, job, session);
        bool shares = (long)run.Input.Width * run.Input.Height * run.Input.Slices * run.Input.Channels <= SmallValues;
        Action enter = shares ? machine.EnterReadLock : machine.EnterWriteLock, exit = shares ? machine.ExitReadLock : machine.ExitWriteLock;
        enter();
        try
        {
            return run.Run(tables, shares ? session.Threads / lanes : session.Threads, progress);
        }
        finally
        {
            exit();
        }
    }

    private Outcome Attempt(Job job, Func<Outcome> work)
    {
        try
        {
            return work();
        }
        catch (Exception fault) when ((request.IsMany || request.Summary is not null) && !session.Cancellation.IsCancellationRequested)
        {
            lock (outcomes)
                code = Math.Max(code, Failure.Show(fault, session.Terminal, job.Input));
            return new Outcome(job.Input, job.Output, Status.Failed) { Error = Failure.Describe(fault).Message };
        }
    }
}
