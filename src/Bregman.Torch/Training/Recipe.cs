using System.Text.Json.Serialization;

namespace Faint.Bregman.Torch.Training;

/// <summary>What to train. Each but <see cref="Drunet"/> makes the bundled model of its name.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<Recipe>))]
public enum Recipe
{
    /// <summary>The grey prior of b-red-fast.</summary>
    ScienceDeblur,

    /// <summary>The grey score denoiser of photon counts.</summary>
    ScienceDenoise,

    /// <summary>The colour prior of b-red-fast.</summary>
    Photo,

    /// <summary>The colour score denoiser in Burg's geometry.</summary>
    Paper,

    /// <summary>That denoiser, trained on as the prior of b-red and b-pnp.</summary>
    PaperDeblur,

    /// <summary>The denoiser with the paper's own network, loss and optimiser, which needs a GPU.</summary>
    Drunet,

    /// <summary>A plain network for Burg's noise, to compare the score denoiser with.</summary>
    Unconstrained,

    /// <summary>A plain network for Gaussian noise, for plug-and-play baselines.</summary>
    Gaussian,

    /// <summary>The unfolded augmented Lagrangian.</summary>
    Alm,

    /// <summary>The score denoiser of photon counts over three neighbouring planes.</summary>
    ScienceStack,

    /// <summary>The prior of b-red-fast for volumes.</summary>
    ScienceVolume,
}
