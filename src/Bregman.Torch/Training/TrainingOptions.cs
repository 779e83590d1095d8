using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Faint.Bregman.Geometries;
using Faint.Bregman.Models;
using Faint.Bregman.Networks;

namespace Faint.Bregman.Torch.Training;

/// <summary>Everything that decides a training run, beside its images.</summary>
public sealed record TrainingOptions
{
    private TrainingOptions(Recipe recipe, int[] widths, int denoiserSteps, int solverSteps, int patch, int batch) =>
        (Recipe, Widths, DenoiserSteps, SolverSteps, Patch, Batch) = (recipe, widths, denoiserSteps, solverSteps, patch, batch);

    /// <summary>What is trained.</summary>
    public Recipe Recipe { get; }

    /// <summary>Feature channels at each scale, finest first.</summary>
    public IReadOnlyList<int> Widths { get; init; }

    /// <summary>Residual blocks at each scale.</summary>
    public int Blocks { get; init; } = 1;

    /// <summary>Steps of the first stage, as a denoiser.</summary>
    public int DenoiserSteps { get; init; }

    /// <summary>Steps of the second stage, through the solver, for the recipes that have one.</summary>
    public int SolverSteps { get; init; }

    /// <summary>The side of a training patch.</summary>
    public int Patch { get; init; }

    /// <summary>Patches in a step.</summary>
    public int Batch { get; init; }

    /// <summary>Multiplies the learning rates.</summary>
    public double Rate { get; init; } = 1;

    /// <summary>Whether the weights are tied, so that the network treats an image alike after a quarter turn.</summary>
    public bool Tied { get; init; }

    /// <summary>The share of the science recipes' scenes that are synthetic.</summary>
    public double Synthetic { get; init; } = 0.15;

    /// <summary>The seed of every random choice.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>How fast the prior's weight falls as the PSF's area grows.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public float PsfExponent { get; init; }

    /// <summary>The model whose weights the run starts from, in place of random ones.</summary>
    [JsonIgnore]
    public Model? From { get; private init; }

    /// <summary>The checksum of that model.</summary>
    public string? FromChecksum => From is null ? null : ModelFile.Digest(From.Tensors);

    /// <summary>The channels of the images that the recipe trains on.</summary>
    public int Channels => Recipe is Recipe.ScienceDeblur or Recipe.ScienceDenoise || SeesNeighbours ? 1 : 3;

    internal bool SeesNeighbours => Recipe is Recipe.ScienceStack or Recipe.ScienceVolume;

    /// <summary>The recipe's defaults.</summary>
    public static TrainingOptions For(Recipe recipe) => recipe switch
    {
        Recipe.ScienceDeblur => new(recipe, [32, 48], 3000, 36_000, 48, 4) { Rate = 0.6, Tied = true, PsfExponent = 0.35f },
        Recipe.ScienceDenoise => new(recipe, [32, 64, 96], 14_000, 0, 48, 4) { Tied = true },
        Recipe.ScienceStack => new(recipe, [48, 64, 96], 12_000, 0, 48, 4) { Tied = true },
        Recipe.ScienceVolume => new(recipe, [32, 48], 4000, 5000, 32, 2) { Rate = 0.6, Synthetic = 0.88, Tied = true },
        Recipe.Photo => new(recipe, [16, 32, 64, 64], 2000, 8000, 48, 6) { Rate = 0.5, Tied = true },
        Recipe.Paper or Recipe.Unconstrained => new(recipe, [48, 64, 96], 12_000, 0, 48, 6),
        Recipe.PaperDeblur => new(recipe, [48, 64, 96], 12_000, 1600, 48, 6) { Rate = 0.4 },
        Recipe.Gaussian => new(recipe, [32, 64, 96], 3500, 800, 48, 6),
        Recipe.Alm => new(recipe, [32, 64, 96], 1000, 1000, 56, 3),
        _ => new(recipe, [64, 128, 256, 512], 600_000, 0, 128, 16) { Blocks = 2 },
    };

    /// <summary>The options for fine-tuning a model: a short, gentle run of the last stage of its recipe. Null if no recipe made it.</summary>
    public static TrainingOptions? ToFineTune(Model model) => Enum.GetValues<Recipe>().Select(For)
        .Select(usual => usual.StartedFrom(model) with
        {
            DenoiserSteps = usual.SolverSteps > 0 ? 0 : 2000,
            SolverSteps = usual.SolverSteps > 0 ? 1000 : 0,
            Rate = 0.3,
            PsfExponent = model.Header.PsfExponent,
        })
        .FirstOrDefault(options => options.Header(options.SolverSteps > 0, model.Header.Recipe) == model.Header);

    /// <summary>These options with a model in place of their first stage. Null if that stage makes no such model, or is their last.</summary>
    public TrainingOptions? After(Model denoiser)
    {
        TrainingOptions rest = StartedFrom(denoiser) with { DenoiserSteps = 0 };
        return SolverSteps > 0 && rest.Header(false, denoiser.Header.Recipe) == denoiser.Header ? rest : null;
    }

    /// <summary>
    /// These options with the defaults that a checkpoint's run began under, which an earlier release had otherwise. They stay as they
    /// are for a checkpoint that cannot be read, which <see cref="Trainer.Resume"/> refuses.
    /// </summary>
    public TrainingOptions AsBegun(Stream checkpoint)
    {
        try
        {
            JsonNode? begun = JsonNode.Parse(Safetensors.Read(checkpoint).Metadata.GetValueOrDefault("settings", "null"));
            return begun?[nameof(DenoiserSteps)] is not JsonNode steps ? this : this with
            {
                Tied = (bool?)begun[nameof(Tied)] ?? false,
                DenoiserSteps = (int)steps,
                SolverSteps = (int?)begun[nameof(SolverSteps)] ?? SolverSteps,
                Rate = (double?)begun[nameof(Rate)] ?? Rate,
                PsfExponent = (float?)begun[nameof(PsfExponent)] ?? 0,
            };
        }
        catch (Exception fault) when (fault is InvalidDataException or JsonException or InvalidOperationException or FormatException)
        {
            return this;
        }
    }

    /// <summary>The model's description in the first stage, or in the second.</summary>
    internal ModelHeader Header(bool solving, IReadOnlyDictionary<string, string> notes)
    {
        var (family, geometry, penalty) = Recipe switch
        {
            Recipe.Paper or Recipe.PaperDeblur => (Family.Burg, Geometry.Burg, Penalty.Log),
            Recipe.Drunet => (Family.DruNet, Geometry.Burg, Penalty.Square),
            Recipe.Unconstrained => (Family.Burg, Geometry.Burg, Penalty.None),
            Recipe.Gaussian or Recipe.Alm => (Family.Gaussian, Geometry.Euclidean, Penalty.None),
            Recipe.Photo => (Family.Photon, Geometry.Shannon, Penalty.Square),
            _ => (Family.Photon, Geometry.Shannon, Penalty.Log),
        };

        // Cells of 2×2 pixels cost a quarter as much, but a colour potential learns far better on single pixels.
        int cell = Recipe is Recipe.Drunet or Recipe.Photo ? 1 : 2;
        var architecture = new Architecture
        {
            Family = family,
            Channels = SeesNeighbours ? SlicePrior.Planes : Channels,
            Neighbours = SeesNeighbours,
            Cell = cell,
            Widths = Widths,
            Blocks = Blocks,
            Outputs = Recipe is Recipe.ScienceDenoise or Recipe.Photo ? 16 : Recipe == Recipe.ScienceStack ? 48
                : penalty == Penalty.Log ? 32 : Channels * cell * cell,
            Penalty = penalty,
            Unfolded = Recipe == Recipe.Alm ? 6 : 0,
        };

        // A solve removes the noise a little at a time, so its prior starts as the denoiser's for a noise below 1.
        bool prior = solving && family == Family.Photon;
        float weight = !prior ? 1 : SeesNeighbours ? 0.015f : penalty == Penalty.Log ? 0.15f : 0.2f;
        ModelPurpose purpose = solving && Recipe != Recipe.Gaussian ? ModelPurpose.Deblur : ModelPurpose.Denoise;
        return new(purpose, geometry.Name, architecture, !prior ? 1 : SeesNeighbours ? 3.2f : 2.7f, weight, notes)
        {
            PsfExponent = prior ? PsfExponent : 0,
        };
    }

    // Weights that were free stay free.
    private TrainingOptions StartedFrom(Model model) => this with
    {
        From = model,
        Widths = model.Header.Architecture.Widths,
        Blocks = model.Header.Architecture.Blocks,
        Tied = Tied && !model.Header.Recipe.GetValueOrDefault("settings", "").Contains($"\"{nameof(Tied)}\":false", StringComparison.Ordinal),
    };
}
