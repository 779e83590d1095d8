using Faint.Host.Running;

namespace Faint.Host.Clusters;

/// <summary>A user's array=TASKS%THROTTLE. We number the tasks ourselves, so only the throttle, the most that run at once, is passed on.</summary>
internal sealed record ArrayOption(string Tasks, int? Throttle)
{
    private const string Name = "array=";

    public static bool Is(string option) => option.TrimStart('-').StartsWith(Name, StringComparison.Ordinal);

    /// <summary>The last one among these options.</summary>
    public static ArrayOption In(IEnumerable<string> options)
    {
        string text = options.LastOrDefault(Is)?.TrimStart('-')[Name.Length..] ?? "";
        return text.Split('%') switch
        {
            [string tasks] => new ArrayOption(tasks, null),
            [string tasks, string most] when int.TryParse(most, out int throttle) && throttle >= 0 => new ArrayOption(tasks, throttle),
            _ => throw new BadInputException($"--slurm-option cannot be '{Name}{text}'; give the most tasks that run at once, as in {Name}%4"),
        };
    }

    public void WarnOfOtherTasks(int count, Terminal terminal)
    {
        if (Tasks.Length > 0 && Tasks != $"1-{count}")
            terminal.Warn($"the tasks are 1-{count}, not {Tasks}; set their number with --slurm-tasks, and a throttle with {Name}%N");
    }
}
