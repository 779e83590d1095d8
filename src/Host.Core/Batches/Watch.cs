using System.Diagnostics;
using Faint.Host.Chains;
using Faint.Host.Files;
using Faint.Host.Running;

namespace Faint.Host.Batches;

/// <summary>--watch: takes each frame once a camera has finished writing it. It looks again and again, since network disks send no events.</summary>
internal static class Watch
{
    // A whole file must lie unchanged for the first. One that cannot be read is named after the second, and tried again if it changes.
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(1), Patience = TimeSpan.FromSeconds(15), Pause = TimeSpan.FromSeconds(0.25);

    /// <summary>Ends only when it is interrupted.</summary>
    public static int Run(Chain chain, Request request, Session session)
    {
        if (request.Inputs.FirstOrDefault(input => !Inputs.IsMany(input, session.Files)) is string lone)
            throw new BadInputException($"--watch needs a folder or a pattern in quotes, and {lone} is neither; name the camera's folder");
        using var batch = new Batch(chain, request, session, []);
        batch.Claims.CheckWriting([], tryWriting: true);
        foreach (string input in Inputs.Expand(request.Inputs, session.Files, mayBeEmpty: true).Concat(request.Inputs.Select(Example)))
        {
            if (batch.JobFor(input) is { Fault: null } job && FileIdentity.AreSame(job.Output, InputName.Of(input).File))
                throw new BadInputException($"the results in {request.Output} would replace their own inputs; give -o another folder");
        }

        session.Terminal.Inform($"watching {string.Join(", ", request.Inputs)}; Ctrl-C ends it");
        Dictionary<string, Sighting> seen = [];
        HashSet<string> claimed = [];
        InputImages images = request.Images(session);
        for (; ; session.Cancellation.WaitHandle.WaitOne(Pause))
        {
            session.Cancellation.ThrowIfCancellationRequested();
            string[] whole = [.. Inputs.Expand(request.Inputs, session.Files, mayBeEmpty: true).Where(IsReady)];
            Job[] found = [.. images.Of(whole).Select(batch.JobFor)];
            HashSet<string> results = new(
                found.Where(job => job.Fault is null).SelectMany(job => job.Writes.SelectMany(FileIdentity.Keys).Except(Keys(job))),
                RealPath.Comparer);

            // A result that lands among the inputs, in this run or an earlier one, is not a new frame.
            Job[] ready = [.. found.Where(job => !results.Overlaps(Keys(job)) && !batch.Claims.IsOutput(InputName.Of(job.Input).File)).Select(Claim)];
            if (ready.Length == 0)
                continue;
            batch.Run(ready);
            batch.WriteTables();
        }

        bool IsReady(string input)
        {
            string path = InputName.Of(input).File;
            if (FileIdentity.Keys(path) is [] || FolderTree.Version(path) is not [_, ..] version)
                return false;
            if (seen.GetValueOrDefault(input) is not { } last || last.Version != version)
                last = seen[input] = new Sighting(version, Stopwatch.GetTimestamp(), false);
            TimeSpan still = Stopwatch.GetElapsedTime(last.Since);
            if (last.IsTaken || still < Settling || (still < Patience && !IsWhole(input, session.Files)))
                return false;
            seen[input] = last with { IsTaken = true };
            return true;
        }

        Job Claim(Job job)
        {
            try
            {
                if (job.Fault is null && !claimed.Contains(job.Input))
                {
                    batch.Claims.Add(job);
                    claimed.Add(job.Input);
                }

                return job;
            }
            catch (BadInputException fault)
            {
                return job with { Fault = fault };
            }
        }
    }

    private static string[] Keys(Job job) => FileIdentity.Keys(InputName.Of(job.Input).File);

    // A frame that the camera might write, so that a folder which is still empty is checked too.
    private static string Example(string input) => Directory.Exists(input) ? Path.Combine(input, "frame.fits")
        : input.Replace("**", ".", StringComparison.Ordinal).Replace('*', 'x').Replace('?', 'x');

    private static bool IsWhole(string input, FrameFiles files) =>
        files.Peek(input, file => file.Frame.ReadPlane(file.Frame.Info.Planes - 1)) is not null;

    private sealed record Sighting(string Version, long Since, bool IsTaken);
}
