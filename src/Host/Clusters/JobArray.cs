using Faint.Host.Batches;
using Faint.Host.Chains;
using Faint.Host.Files;
using Faint.Host.Running;

namespace Faint.Host.Clusters;

/// <summary>A batch on Slurm. Each task leaves its exit code in a file, so its end is known long after Slurm has forgotten it.</summary>
internal sealed class JobArray(string place, Terminal terminal)
{
    private const string Done = "done";
    private static readonly string[] Live = ["pending", "configuring", "running", "completing", "suspended", "requeued", "requeue hold", "resizing"];

    private Submission submission = Submission.Read(place);

    public static int Submit(Submission submission, Batch batch, Request request, Terminal terminal)
    {
        string folder = Template.Names(request.Output).Any() ? Path.GetDirectoryName(request.Output.Split("${")[0] + "x")!
            : request.OutputIsFolder() ? request.Output
            : Path.GetDirectoryName(request.Output)!;
        string place = Submission.Place(folder);
        Dictionary<int, string> earlier = Slurm.States(Submission.Exists(place) ? Submission.Read(place).Jobs : []);
        if (earlier.Values.Any(Live.Contains))
            throw new BadInputException($"an array is still at work on {folder}; wait for it, or end it with scancel");
        batch.Claims.CheckWriting(batch.Jobs, tryWriting: true);
        submission.Write(place);
        return new JobArray(place, terminal).Send([.. Enumerable.Range(1, submission.Tasks)]);
    }

    /// <summary>Prints each task's state. Returns 1 if any has failed.</summary>
    public int Report(bool wait, CancellationToken cancellation)
    {
        Dictionary<int, string> states = States();
        for (double pause = 1; wait && states.Values.Any(Live.Contains); pause = Math.Min(1.2 * pause, 30), states = States())
        {
            cancellation.WaitHandle.WaitOne(TimeSpan.FromSeconds(pause));
            cancellation.ThrowIfCancellationRequested();
        }

        foreach (var (task, state) in states)
            terminal.Results.WriteLine(Words.OneLine($"task {task}: {state}" + (HasFailed(state) ? $"; see {FileOf(task, "log")}" : "")));
        int failed = states.Values.Count(HasFailed);
        terminal.Results.WriteLine(
            $"{states.Values.Count(state => state == Done)} done, {states.Values.Count(Live.Contains)} at work, {failed} failed");
        return failed > 0 ? Failure.Failed : 0;
    }

    public int Retry(IReadOnlyList<string> options)
    {
        int[] failed = [.. States().Where(task => HasFailed(task.Value)).Select(task => task.Key)];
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

    private static bool HasFailed(string state) => state != Done && !Live.Contains(state);

    private string FileOf(int task, string extension) => Path.Combine(place, $"task-{task}.{extension}");

    private Dictionary<int, string> States()
    {
        Dictionary<int, string> known = Slurm.States(submission.Jobs);
        return Enumerable.Range(1, submission.Tasks).ToDictionary(task => task, task =>
            (File.Exists(FileOf(task, "exit")) ? File.ReadAllText(FileOf(task, "exit")).Trim() : null, known.GetValueOrDefault(task)) switch
            {
                (_, string state) when Live.Contains(state) => state,
                ("0", _) => Done,
                (null or "130", string state) => state == "completed" ? "ended early" : state,
                (string code, _) => $"failed with exit code {code}",
                _ => "ended early",
            });
    }

    private int Send(int[] tasks)
    {
        Array.ForEach(tasks, task => File.Delete(FileOf(task, "exit")));
        string folder = Words.ForShell(Path.GetDirectoryName(place)!);
        string script = $"""
            #!/bin/sh
            exec >>{Words.ForShell(Path.Combine(place, "task-"))}"$SLURM_ARRAY_TASK_ID".log 2>&1
            exec {string.Join(' ', Product.Command.Select(Words.ForShell))} slurm task {folder} "$SLURM_ARRAY_TASK_ID"

            """;
        IEnumerable<string> options =
            submission.Options.Select(option => "--" + option.TrimStart('-')).Prepend($"--cpus-per-task={submission.Threads ?? "1"}");
        submission = submission with { Jobs = [.. submission.Jobs, Slurm.Submit(script, tasks, options)] };
        submission.Write(place);
        terminal.Results.WriteLine(submission.Jobs[^1]);
        terminal.Inform($"submitted {Words.Count(tasks.Length, "task")}; follow them with faint slurm status {folder}");
        return 0;
    }
}
