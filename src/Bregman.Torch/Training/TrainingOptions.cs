using Faint.Bregman.Models;

namespace Faint.Bregman.Torch.Training;

/// <summary>Everything that decides a training run, beside its images.</summary>
public sealed record TrainingOptions
{
    /// <summary>A denoiser has the first stage only, on Poisson noise. A prior has it on Shannon's noise, then the second.</summary>
    public required ModelPurpose Purpose { get; init; }

    /// <summary>Feature channels at each scale, finest first.</summary>
    public required IReadOnlyList<int> Widths { get; init; }

    /// <summary>Residual blocks at each scale.</summary>
    public required int Blocks { get; init; }

    /// <summary>Steps of the first stage, as a score denoiser.</summary>
    public required int DenoiserSteps { get; init; }

    /// <summary>Steps of the second stage, through the solver.</summary>
    public required int SolverSteps { get; init; }

    /// <summary>The side of a training patch.</summary>
    public required int Patch { get; init; }

    /// <summary>Patches in a step.</summary>
    public required int Batch { get; init; }

    /// <summary>Multiplies the learning rates.</summary>
    public required double Rate { get; init; }

    /// <summary>The share of scenes that are synthetic.</summary>
    public required double Synthetic { get; init; }

    /// <summary>The seed of every random choice.</summary>
    public required int Seed { get; init; }
}
