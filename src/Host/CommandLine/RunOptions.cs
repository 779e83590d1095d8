using System.CommandLine;
using Faint.Host.Batches;
using Faint.Host.Chains;
using Faint.Host.Clusters;
using Faint.Host.Files;
using Faint.Host.Parameters;
using Faint.Host.Running;

namespace Faint.Host.CommandLine;

/// <summary>What a single filter and a chain share on the command line: the inputs, the outputs, and the ways to run a batch.</summary>
internal sealed class RunOptions(HostOptions host, string[] args)
{
    public const string Files = "Input and output";

    private readonly Argument<string[]> inputs = new("INPUT") { Description = "Files, folders or patterns.", Arity = ArgumentArity.OneOrMore };
    private readonly Option<string> output = new("--output", "-o")
    {
        Description = "The result's file. It is a folder if it ends in a slash or there are several inputs, or a pattern such as 'out/${stem}.tif'.",
        HelpName = "OUTPUT",
    };

    private readonly Option<string> report = HostOptions.Text("--report", "FILE.json", "Write the parameters as resolved, and the objective.");
    private readonly Option<string> preview =
        HostOptions.Text("--preview", "FILE.png", "Draw before and after under one stretch. It takes a folder or a pattern, as -o does.");
    private readonly Option<string> depth =
        HostOptions.Text("--depth", "8|16", "Write unsigned integers. Default: float32, where the format has it.");
    private readonly Option<string> summary = HostOptions.Text("--summary", "FILE", "Write how each input ended, as .csv or .json.");
    private readonly Option<string> shard = HostOptions.Text("--shard", "I/N", "Take every Nth input, from the Ith on.");
    private readonly Option<string> tasks = HostOptions.Text("--slurm-tasks", "N", "The tasks of the array. Default: one for each input, up to 100.");
    private readonly Option<bool> allImages = new("--all-images") { Description = "Take every scene, position or series of each file." };
    private readonly Option<bool> resume = new("--resume") { Description = "Skip outputs whose input, steps and model are unchanged." };
    private readonly Option<bool> watch = new("--watch") { Description = "Go on taking frames as they are written, until Ctrl-C." };
    private readonly Option<bool> dryRun = new("--dry-run") { Description = "Check everything and print the plan, but write nothing." };
    private readonly Option<bool> slurm = new("--slurm") { Description = "Submit the batch to Slurm as a job array." };
    private readonly Option<string[]> sbatch = new("--slurm-option") { Description = "For sbatch, such as time=30.", HelpName = "NAME=VALUE" };

    public HostOptions Host => host;

    public void AddInputs(ExplainedCommand command)
    {
        command.Add(Files, inputs);
        command.Add(Files, output);
    }

    public void AddOptions(ExplainedCommand command)
    {
        Array.ForEach<Option>([preview, report], option => command.Add(Section.Outputs, option));
        command.Add(Files, depth, isEveryday: false);

        // A plugin may have had a parameter of that name before the host did.
        if (!command.Options.Any(option => option.Name == allImages.Name))
            command.Add(Files, allImages, isEveryday: false);
        host.AddTo(command);
        foreach (Option option in new Option[] { resume, summary, watch, dryRun, shard, slurm, tasks, sbatch })
            command.Add("Batches", option, isEveryday: option == resume);
    }

    /// <summary>Returns the exit code.</summary>
    public int Run(Chain chain, ParseResult parsed, Session session)
    {
        session = host.Apply(parsed, session);
        chain = chain with
        {
            Steps = [.. chain.Steps.Select((step, i) => step.With(Step.Memory, parsed.GetValue(host.Memory))
                .With(Step.Axes, i == 0 ? session.Axes : null).With(Step.Depth, i + 1 == chain.Steps.Count ? parsed.GetValue(depth) : null))],
        };
        var request = new Request(
            parsed.GetRequiredValue(inputs),
            parsed.GetValue(output) ?? throw new BadInputException($"{parsed.CommandResult.Command.Name} needs an output; add -o FILE"))
        {
            IsMany = parsed.GetValue(allImages) || parsed.GetRequiredValue(inputs) is not [string only] || Inputs.IsMany(only, session.Files),
            AllImages = parsed.GetValue(allImages),
            Report = parsed.GetValue(report),
            Preview = parsed.GetValue(preview),
            Summary = parsed.GetValue(summary),
            Resume = parsed.GetValue(resume) || parsed.GetValue(watch) || parsed.GetValue(slurm),
            Shard = parsed.GetValue(shard) is string part ? Shard(part) : (1, 1),
        };
        session.Files.NamesParts = request.AllImages;
        Option[] dividers = Array.FindAll<Option>([watch, shard, slurm], option => parsed.GetResult(option) is { Implicit: false });
        if (dividers is [var one, var other, ..])
            throw new BadInputException($"{one.Name} and {other.Name} do not go together; keep one");
        if (dividers is [var divider] && chain.Join is int join)
            throw new BadInputException($"{chain.Steps[join].Filter.Name} takes all the inputs at once; leave out {divider.Name}");
        if (!parsed.GetValue(slurm) && (parsed.GetValue(tasks) is not null || parsed.GetValue(sbatch) is [_, ..]))
            throw new BadInputException("--slurm-tasks and --slurm-option belong to --slurm; add it");
        if (parsed.GetValue(watch) && !parsed.GetValue(dryRun))
            return Watch.Run(chain, request, session);

        // A task takes the files that were there when its array was submitted.
        IReadOnlyList<string> files = session.Task?.Inputs ?? request.Images(session).Of(Inputs.Expand(request.Inputs, session.Files));
        using var batch = new Batch(chain, session.Task?.Narrow(request) ?? request, session, files);
        if (parsed.GetValue(dryRun))
            return batch.Describe();
        if (!parsed.GetValue(slurm) || session.Task is not null)
            return batch.Run();
        int count = Math.Min(parsed.GetValue(tasks) is string text ? HostValues.Whole(tasks.Name, text, 100_000) : 100, files.Count);
        return JobArray.Submit(
            new Submission(args, Environment.CurrentDirectory, files, count, parsed.GetValue(sbatch) ?? [], parsed.GetValue(host.Threads)),
            batch, request, session);
    }

    // 0 stands for N, so that counting from either 0 or 1 takes each input once.
    private static (int Index, int Count) Shard(string text) =>
        text.Split('/') is [string first, string second] && int.TryParse(first, out int index) && int.TryParse(second, out int count)
            && count > 0 && index >= 0 && index <= count
            ? (index, count)
            : throw new BadInputException($"--shard cannot be '{text}'; give I/N with I from 1 to N, as in 2/8");
}
