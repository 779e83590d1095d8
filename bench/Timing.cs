using System.Diagnostics;

namespace Faint.Bench;

internal static class Timing
{
    /// <summary>The median seconds of each piece of work. They take turns, so that a slow spell of the machine falls on all alike.</summary>
    public static double[] Medians(int rounds, params Action[] work)
    {
        Array.ForEach(work, warm => warm());
        double[][] times = [.. Enumerable.Range(0, rounds).Select(_ => Array.ConvertAll(work, Seconds))];
        return [.. work.Select((_, i) => times.Select(round => round[i]).Order().ElementAt(rounds / 2))];
    }

    public static double Seconds(Action work)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    /// <summary>Runs a program to its end. Returns its seconds, its peak memory in MB and its output.</summary>
    public static (double Seconds, double Megabytes, string Output) Run(string program, params string[] args)
    {
        var clock = Stopwatch.StartNew();
        using Process process = Start(program, args);
        Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
        long peak = 0;
        for (; !process.WaitForExit(clock.Elapsed.TotalSeconds < 0.3 ? 300 : 20); process.Refresh())
            peak = Math.Max(peak, PeakMemory(process));
        return process.ExitCode == 0 ? (clock.Elapsed.TotalSeconds, peak / (double)(1 << 20), output.Result)
            : throw new BadInputException($"{program} failed: {errors.Result}{output.Result}");
    }

    public static Process Start(string program, params string[] args) =>
        Process.Start(new ProcessStartInfo(program, args) { RedirectStandardOutput = true, RedirectStandardError = true })!;

    private static long PeakMemory(Process process)
    {
        try
        {
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            // It has just ended, and the last reading stands.
            return 0;
        }
    }
}
