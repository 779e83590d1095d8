using System.ComponentModel;
using System.Diagnostics;

namespace Faint.Host.Clusters;

/// <summary>Slurm's own programs.</summary>
internal static class Slurm
{
    /// <summary>Submits these tasks, of which at most <paramref name="throttle"/> run at once.</summary>
    public static SlurmJob Submit(string script, IEnumerable<int> tasks, int? throttle, IEnumerable<string> options)
    {
        string array = Ranges([.. tasks]) + (throttle is null ? "" : $"%{throttle}");
        string answer = Call("sbatch", script, ["--parsable", "--job-name=faint", "--output=/dev/null", .. options, "--array=" + array]);

        // A site's wrapper may print lines of its own.
        return Lines(answer).Select(SlurmJob.Parse).LastOrDefault(job => job.Number.Length > 0 && job.Number.All(char.IsAsciiDigit))
            ?? throw new RunFailedException("sbatch gave no job number; look in squeue for the array, and check --slurm-option");
    }

    /// <summary>The state of each task that its controller still knows, in the last of these arrays that had it.</summary>
    public static Dictionary<int, TaskState> States(IReadOnlyList<SlurmJob> jobs)
    {
        // With no jobs, this still finds out whether Slurm is there.
        var queues = jobs.Select(job => job.Cluster).DefaultIfEmpty().Distinct().ToDictionary(cluster => cluster ?? "", Queue);
        Dictionary<int, TaskState> states = [];
        foreach (SlurmJob job in jobs)
        {
            foreach (string[] row in queues[job.Cluster ?? ""])
            {
                if (row is [string number, string index, string state] && number == job.Number && int.TryParse(index, out int task))
                    states[task] = TaskState.FromSqueue(state);
            }
        }

        return states;
    }

    private static string[][] Queue(string? cluster)
    {
        string[] where = cluster is null ? [] : [$"--clusters={cluster}"];
        string rows = Call("squeue", "", [.. where, "--me", "--noheader", "--array", "--states=all", "--format=%F %K %T"]);
        return [.. Lines(rows).Select(row => row.Split(' '))];
    }

    private static string[] Lines(string text) => text.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    private static string Ranges(int[] tasks) => string.Join(',', tasks.Index().GroupBy(task => task.Item - task.Index, task => task.Item)
        .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()}-{run.Last()}"));

    private static string Call(string program, string input, string[] arguments)
    {
        try
        {
            var start = new ProcessStartInfo(program, arguments)
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            };

            // A user's own filters, such as SQUEUE_PARTITION, would hide tasks that are still at work.
            foreach (string name in start.Environment.Keys.Where(name => name.StartsWith("SQUEUE_", StringComparison.Ordinal)).ToList())
                start.Environment.Remove(name);
            using Process process = Process.Start(start)!;
            Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
            try
            {
                process.StandardInput.Write(input);
                process.StandardInput.Close();
            }
            catch (IOException)
            {
                // It has ended already, and says why below.
            }

            process.WaitForExit();
            return process.ExitCode == 0 ? output.Result
                : throw new RunFailedException($"{program} failed ({errors.Result.Trim().TrimEnd('.')}); check --slurm-option, and that Slurm is up");
        }
        catch (Win32Exception fault)
        {
            throw new BadInputException($"there is no {program} here; run this on a Slurm cluster's login node, or divide the work with --shard",
                fault);
        }
    }
}
