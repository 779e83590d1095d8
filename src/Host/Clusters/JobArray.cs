using Faint.Host.Batches;
using Faint.Host.Chains;
using Faint.Host.Files;
using Faint.Host.Running;

namespace Faint.Host.Clusters;

/// <summary>A batch on Slurm. Each task leaves its exit code in a file, so its end is known long after Slurm has forgotten it.</summary>
internal sealed class JobArray(string place, Terminal terminal)
{
    private Submission submission = Submission.Read(place);

    public static int Submit(Submission submission, Batch batch, Request request, Session session)
    {
        string folder = Template.Names(request.Output).Any() ? Path.GetDirectoryName(request.Output.Split("${")[0] + "x")!
            : request.OutputIsFolder(session.Files) ? request.Output
            : Path.GetDirectoryName(request.Output)!;
        string place = Submission.Place(folder);
        var array = ArrayOption.In(submission.Options);
        SlurmJob[] earlier = Submission.Exists(place) ? JobsOf(Submission.Read(place)) : [];
        if (Slurm.States(earlier).Values.Any(state => state.IsAtWork))
            throw new BadInputException($"an array is still at work on {folder}; wait for it, or end it with scancel");
        batch.Claims.CheckWriting(batch.Jobs, tryWriting: true);
        array.WarnOfOtherTasks(submission.Tasks, session.Terminal);
        submission.Write(place);
        return new JobArray(place, session.Terminal).Send([.. Enumerable.Range(1, submission.Tasks)]);
    }

    /// <summary>Prints each task's state. Returns 1 if any has failed.</summary>
    public int Report(bool wait, CancellationToken cancellation)
    {
        Dictionary<int, TaskState> states = States();
        for (double pause = 1; wait && states.Values.Any(state => state.IsAtWork); pause = Math.Min(1.2 * pause, 30), states = States())
        {
            cancellation.WaitHandle.WaitOne(TimeSpan.FromSeconds(pause));
            cancellation.ThrowIfCancellationRequested();
        }

        foreach (var (task, state) in states)
            terminal.Results.WriteLine(Words.OneLine($"task {task}: {state.Text}" + (state.HasFailed ? $"; see {FileOf(task, "log")}" : "")));
        int atWork = states.Values.Count(state => state.IsAtWork);
        int failed = states.Values.Count(state => state.HasFailed);
        terminal.Results.WriteLine($"{states.Count - atWork - failed} done, {atWork} at work, {failed} failed");
        return failed > 0 ? Failure.Failed : 0;
    }

    public int Retry(IReadOnlyList<string> options)
    {
        int[] failed = [.. States().Where(task => task.Value.HasFailed).Select(task => task.Key)];
        ArrayOption.In(options).WarnOfOtherTasks(submission.Tasks, terminal);
        submission = submission with { Options = [.. submission.Options, .. options] };
        if (failed.Length > 0)
            return Send(failed);
        terminal.Inform("no task has failed");
        return 0;
    }

    /// <summary>On a node: runs one task's share, and leaves its exit code.</summary>
    public int Work(int task, Func<string[], ArrayTask, int> run)
    {
        Environment.CurrentDirectory = submission.Directory;
        int code = run([.. submission.Arguments], new ArrayTask(task, submission.Tasks, submission.Inputs));
        OutputFile.WriteText(FileOf(task, "exit"), true, $"{code}\n");
        return code;
    }

    private static SlurmJob[] JobsOf(Submission submission) => [.. submission.Jobs.Select(SlurmJob.Parse)];

    private string FileOf(int task, string extension) => Path.Combine(place, $"task-{task}.{extension}");

    private Dictionary<int, TaskState> States()
    {
        Dictionary<int, TaskState> queued = Slurm.States(JobsOf(submission));
        return Enumerable.Range(1, submission.Tasks).ToDictionary(task => task, task => TaskState.Of(queued.GetValueOrDefault(task), ExitCode(task)));
    }

    private string? ExitCode(int task) => File.Exists(FileOf(task, "exit")) ? File.ReadAllText(FileOf(task, "exit")).Trim() : null;

    private int Send(int[] tasks)
    {
        Array.ForEach(tasks, task => File.Delete(FileOf(task, "exit")));
        string folder = Words.ForShell(Path.GetDirectoryName(place)!);
        string script = $"""
            #!/bin/sh
            exec >>{Words.ForShell(Path.Combine(place, "task-"))}"$SLURM_ARRAY_TASK_ID".log 2>&1
            exec {string.Join(' ', Product.Command.Select(Words.ForShell))} slurm task {folder} "$SLURM_ARRAY_TASK_ID"

            """;
        SlurmJob job = Slurm.Submit(script, tasks, ArrayOption.In(submission.Options).Throttle, SbatchOptions());
        submission = submission with { Jobs = [.. submission.Jobs, job.ToString()] };
        submission.Write(place);
        terminal.Results.WriteLine(job.Number);
        string where = job.Cluster is null ? "" : $" to the cluster {job.Cluster}";
        terminal.Inform($"submitted {Words.Count(tasks.Length, "task")}{where}; follow them with faint slurm status {folder}");
        return 0;
    }

    // The user's come last, so that they win.
    private IEnumerable<string> SbatchOptions()
    {
        yield return $"--cpus-per-task={submission.Threads ?? "1"}";
        if (JobsOf(submission) is [.., { Cluster: string cluster }])
            yield return $"--clusters={cluster}";
        foreach (string option in submission.Options.Where(option => !ArrayOption.Is(option)))
            yield return "--" + option.TrimStart('-');
    }
}
