namespace Faint.Host.Clusters;

/// <summary>How one task of an array stands.</summary>
internal sealed record TaskState(string Text, bool IsAtWork = false)
{
    private static readonly TaskState Done = new("done"), EndedEarly = new("ended early");

    // The states in squeue's manual that a job does not leave. Any other is unfinished, so one that Slurm adds is never submitted twice.
    private static readonly string[] Final =
        ["BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "REVOKED", "TIMEOUT"];

    public bool HasFailed => !IsAtWork && this != Done;

    public static TaskState FromSqueue(string state) => new(state.ToLowerInvariant().Replace('_', ' '), !Final.Contains(state));

    /// <summary>Joins what Slurm still knows of a task with the exit code that the task left. Of one that was killed, Slurm knows more.</summary>
    public static TaskState Of(TaskState? queued, string? exitCode) => (queued, exitCode) switch
    {
        ({ IsAtWork: true }, _) => queued,
        (_, "0") => Done,
        (not null, null or "130") => queued.Text == "completed" ? EndedEarly : queued,
        (_, not null) => new TaskState($"failed with exit code {exitCode}"),
        _ => EndedEarly,
    };
}
