using System.CommandLine;
using Faint.Host.Clusters;
using Faint.Host.Running;

namespace Faint.Host.CommandLine;

internal static class SlurmCommand
{
    public static System.CommandLine.Command Create(Session session)
    {
        var folder = new Argument<string>("OUTPUT") { Description = "The output folder of a run with --slurm." };
        var wait = new Option<bool>("--wait") { Description = "First wait until no task is at work." };
        var status = new System.CommandLine.Command("status", "Prints each task's state, and exits with 1 if any has failed.") { folder, wait };
        status.SetAction(parsed => Open(parsed).Report(parsed.GetValue(wait), session.Cancellation));

        var options = new Option<string[]>("--slurm-option") { Description = "More for sbatch, such as time=60.", HelpName = "NAME=VALUE" };
        var retry = new System.CommandLine.Command("retry", "Submits the tasks that failed again. They skip what is done.") { folder, options };
        retry.SetAction(parsed => Open(parsed).Retry(parsed.GetValue(options) ?? []));

        var number = new Argument<int>("TASK");
        var task = new System.CommandLine.Command("task", "What a node runs.") { folder, number };
        task.Hidden = true;
        task.SetAction(parsed =>
            Open(parsed).Work(parsed.GetValue(number), (args, own) => Cli.Run(args, session.Terminal, null, own, session.Cancellation)));
        return new System.CommandLine.Command("slurm", "Follows a batch that was submitted with --slurm.") { status, retry, task };

        JobArray Open(ParseResult parsed) => new(Submission.Place(parsed.GetRequiredValue(folder)), session.Terminal);
    }
}
