using System.ComponentModel;
using System.Diagnostics;

namespace Faint.Host.Clusters;

/// <summary>Slurm's own programs.</summary>
internal static class Slurm
{
    /// <summary>Returns the array's job number.</summary>
    public static string Submit(string script, IEnumerable<int> tasks, IEnumerable<string> options) => Call(
        "sbatch", script, ["--parsable", "--job-name=faint", "--output=/dev/null", .. options, "--array=" + Ranges([.. tasks])]).Trim().Split(';')[0];

    /// <summary>The state of each task that the controller still knows, in the last of these arrays that had it.</summary>
    public static Dictionary<int, string> States(IReadOnlyList<string> jobs)
    {
        string[][] rows = [.. Call("squeue", "", ["--me", "--noheader", "--array", "--states=all", "--format=%F %K %T"]).Split('\n')
            .Select(row => row.Split(' '))];
        Dictionary<int, string> states = [];
        foreach (string[] row in jobs.SelectMany(job => rows.Where(row => row.Length == 3 && row[0] == job)))
        {
            if (int.TryParse(row[1], out int task))
                states[task] = row[2].Trim().ToLowerInvariant().Replace('_', ' ');
        }

        return states;
    }

    private static string Ranges(int[] tasks) => string.Join(',', tasks.Index().GroupBy(task => task.Item - task.Index, task => task.Item)
        .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()}-{run.Last()}"));

    private static string Call(string program, string input, string[] arguments)
    {
        try
        {
            using Process process = Process.Start(new ProcessStartInfo(program, arguments)
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!;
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
