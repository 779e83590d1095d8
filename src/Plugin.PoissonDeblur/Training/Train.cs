using System.Diagnostics;
using Faint.Bregman;
using Faint.Bregman.Models;
using Faint.Bregman.Torch.Scenes;
using Faint.Bregman.Torch.Training;

namespace Faint.PoissonDeblur;

[Contribution("train", "Trains a model for `deblur` or `denoise` on folders of clean images. It needs libtorch.",
    Category = Categories.Models, Keywords = ["fine-tune", "learn"], Example = "clean/ --from science -o mine.safetensors")]
internal sealed class Train : Command
{
    [Parameter("Folders of images with little noise, or single images.", Positional = true, IsPath = true)]
    public required IReadOnlyList<string> Images { get; set; }

    [Parameter("The model file to write. Its checkpoint is kept beside it, as `NAME.checkpoint`.", IsPath = true, Letter = 'o')]
    public required string Output { get; set; }

    [Parameter("Which model to train. Each recipe has its own defaults for the other parameters.")]
    public Recipe Recipe { get; set; }

    [Parameter(
        "A model to fine-tune gently and briefly, in place of a random start. For `science` or `paper`, the recipe says which of their "
        + "networks is meant. A denoiser that is the recipe's first stage goes through the whole second stage.",
        IsPath = true, Forms = [Models.Science, Models.Photo, Models.Paper])]
    public string? From { get; set; }

    [Parameter("The number of feature channels at each scale, finest first. Multiples of 16 run fastest.", Min = 1, Max = 1024, Advanced = true)]
    public IReadOnlyList<int>? Widths { get; set; }

    [Parameter("The number of residual blocks at each scale.", Min = 1, Max = 8, Advanced = true)]
    public int? Blocks { get; set; }

    [Parameter("The number of steps in the first stage, which trains a denoiser.", Min = 1, Max = 1e8)]
    public int? DenoiserSteps { get; set; }

    [Parameter(
        "The number of steps in the second stage, which trains through the solver. The recipes `science-deblur`, `science-volume`, `photo`, "
        + "`paper-deblur`, `gaussian` and `alm` have one.",
        Min = 1, Max = 1e8)]
    public int? SolverSteps { get; set; }

    [Parameter("The side of a training patch.", Unit = "pixels", Min = 32, Max = 512, Advanced = true)]
    public int? Patch { get; set; }

    [Parameter("The number of patches in a step.", Min = 1, Max = 1024, Advanced = true)]
    public int? Batch { get; set; }

    [Parameter("Multiplies the learning rates.", Min = 0.001, Max = 10, Advanced = true)]
    public double? Rate { get; set; }

    [Parameter("The fraction of a science recipe's scenes that are drawn and not observed, such as filaments, spots and discs.",
        Min = 0, Max = 1, Advanced = true)]
    public double? Synthetic { get; set; }

    [Parameter("The seed of every random choice.", Min = 0)]
    public int Seed { get; set; } = 1;

    [Parameter("Trains on a CUDA device, which needs a build of libtorch for it.")]
    public bool Cuda { get; set; }

    [Parameter("The number of steps between checkpoints. The model is also validated at each.", Min = 1, Advanced = true)]
    public int CheckpointSteps { get; set; } = 1000;

    [Parameter("Continues from the checkpoint. The images and parameters must be the same.")]
    public bool Resume { get; set; }

    [ParameterGroup]
    public LibTorchOptions Library { get; } = new();

    private string Checkpoint => Output + ".checkpoint";

    public override void Run(CommandContext context)
    {
        Library.Load(Cuda);
        using Trainer trainer = Prepare(context);
        if (Resume)
            ReadCheckpoint(trainer.Resume);
        else if (File.Exists(Checkpoint))
            context.Inform($"{Checkpoint} is an unfinished run, and --resume would go on with it");
        context.CheckOutput(Output);
        if (!Resume)
            context.CheckOutput(Checkpoint);

        context.Inform($"training from step {trainer.Steps} of {trainer.TotalSteps}, with {trainer.HeldOut.Count()} images held out");
        var clock = Stopwatch.StartNew();
        List<double> losses = [];
        while (trainer.Steps < trainer.TotalSteps)
        {
            if (context.Cancellation.IsCancellationRequested)
            {
                context.WriteFile(Checkpoint, trainer.WriteCheckpoint);
                context.Warn($"stopped at step {trainer.Steps}; run the same command with --resume to go on");
                context.Cancellation.ThrowIfCancellationRequested();
            }

            losses.Add(trainer.Step());
            context.Progress(trainer.Done);
            if (trainer.Steps % CheckpointSteps != 0 && trainer.Steps < trainer.TotalSteps)
                continue;
            context.WriteFile(Checkpoint, trainer.WriteCheckpoint);
            context.Results.WriteLine(
                $"step {trainer.Steps}: loss {losses.Average():F3}, validation gain {trainer.Validate():F3} dB, {clock.Elapsed.TotalMinutes:F1} min");
            losses.Clear();
        }

        context.WriteFile(Output, trainer.Snapshot().Write);
        File.Delete(Checkpoint);
        context.Inform($"wrote {Output}");
    }

    private Trainer Prepare(CommandContext context)
    {
        bool denoiser = Recipe is Recipe.ScienceDenoise or Recipe.ScienceStack or Recipe.Paper or Recipe.PaperDeblur;
        ModelPurpose purpose = denoiser ? ModelPurpose.Denoise : ModelPurpose.Deblur;
        Model? first = From is null ? null
            : From == Models.Science && Recipe is Recipe.ScienceStack or Recipe.ScienceVolume ? Models.ForStacks(purpose, null)
            : Models.Open(From, purpose);
        TrainingOptions usual = first is null ? TrainingOptions.For(Recipe)
            : TrainingOptions.For(Recipe).After(first) ?? TrainingOptions.ToFineTune(first)
            ?? throw new BadInputException($"no recipe makes a model like {From}; give one that faint train or faint import wrote");
        if (From is not null && (Widths is not null || Blocks is not null || (DenoiserSteps is not null && usual.SolverSteps > 0)))
            throw new BadInputException("fine-tuning keeps the network and runs only its last stage; "
                + "leave out --widths, --blocks and a prior's --denoiser-steps");
        if (SolverSteps is not null && usual.SolverSteps == 0)
            throw new BadInputException("this recipe trains a denoiser, which has no second stage; leave out --solver-steps");
        if (Resume)
            ReadCheckpoint(stream => usual = usual.AsBegun(stream));
        TrainingOptions options = usual with
        {
            Widths = Widths ?? usual.Widths,
            Blocks = Blocks ?? usual.Blocks,
            DenoiserSteps = DenoiserSteps ?? usual.DenoiserSteps,
            SolverSteps = SolverSteps ?? usual.SolverSteps,
            Patch = Patch ?? usual.Patch,
            Batch = Batch ?? usual.Batch,
            Rate = Rate ?? usual.Rate,
            Synthetic = Synthetic ?? usual.Synthetic,
            Seed = Seed,
        };
        List<CleanImage> images = TrainingImages.Read(Images, options, context);
        try
        {
            // It gets no token: a step that was cut short could not be checkpointed.
            return new Trainer(images, options, new Workers(context.Threads));
        }
        catch (ArgumentException fault)
        {
            throw new BadInputException($"no such network can be built, because {fault.Message}; correct --widths", fault);
        }
    }

    private void ReadCheckpoint(Action<Stream> read)
    {
        if (!File.Exists(Checkpoint))
            throw new BadInputException($"there is no checkpoint {Checkpoint}; leave out --resume to start a run");
        try
        {
            using FileStream stream = File.OpenRead(Checkpoint);
            read(stream);
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"{Checkpoint} cannot be resumed, because {fault.Message}; repeat that run's command, or start anew", fault);
        }
    }
}
