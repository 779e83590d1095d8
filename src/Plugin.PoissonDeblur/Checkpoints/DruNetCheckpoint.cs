using Faint.Bregman.Geometries;
using Faint.Bregman.Models;
using Faint.Bregman.Networks;

namespace Faint.PoissonDeblur.Checkpoints;

/// <summary>Finds the paper's network in a PyTorch Lightning checkpoint. Its size is read from the tensors' shapes.</summary>
internal static class DruNetCheckpoint
{
    private const string Prefix = "student_grad.model.";

    // Settings of the authors' code that would make the same tensors another function.
    private static readonly Dictionary<string, object> Assumed = new()
    {
        ["act_mode"] = "s",
        ["bregman_denoiser"] = "burg",
        ["bregman_div_g"] = "L2",
        ["grad_matching"] = true,
        ["residual_learning"] = false,
        ["constant_noise_map"] = true,
        ["sigma_step"] = false,
    };

    /// <exception cref="InvalidDataException">It cannot be used; the message is a clause that says why.</exception>
    public static Model Read(Stream stream)
    {
        using var archive = new TorchArchive(stream);
        Dictionary<string, object?> root = archive.Root.Entries(), settings = root.GetValueOrDefault("hyper_parameters").Entries();
        foreach (var (key, value) in Assumed)
        {
            if (settings.GetValueOrDefault(key) is (string or bool) and var own && !own.Equals(value))
                throw new InvalidDataException($"it was trained with {key} = {own}, and the paper's network has {value}");
        }

        var tensors = (root.TryGetValue("state_dict", out object? state) ? state.Entries() : root)
            .Where(entry => entry.Key.StartsWith(Prefix, StringComparison.Ordinal))
            .ToDictionary(entry => entry.Key[Prefix.Length..], entry => archive.Tensor(entry.Key, entry.Value));
        if (tensors.GetValueOrDefault("m_tail.weight")?.Shape is not [int channels, int width, 3, 3])
            throw new InvalidDataException($"it has no tensor {Prefix}m_tail.weight");
        int blocks = tensors.Keys.Count(name => name.StartsWith("m_body.", StringComparison.Ordinal)) / 2;
        var architecture = new Architecture
        {
            Family = Family.DruNet,
            Channels = channels,
            Cell = 1,
            Widths = [width, .. Enumerable.Range(1, 8).Select(scale => tensors.GetValueOrDefault($"m_down{scale}.{blocks}.weight"))
                .TakeWhile(tensor => tensor?.Shape.Length > 0).Select(tensor => tensor!.Shape[0])],
            Blocks = blocks,
            Outputs = channels,
            Penalty = Penalty.Square,
        };
        float weight = settings.GetValueOrDefault("weight_Dg") is double factor and > 0 and < 1e5 ? (float)factor : 1;
        var header = new ModelHeader(
            ModelPurpose.Denoise, Geometry.Burg.Name, architecture, 1, weight,
                new Dictionary<string, string> { ["source"] = "imported from PyTorch" });

        // Decoding checks every name and shape against the architecture.
        return ModelFile.Decode(ModelFile.Encode(new Model(header, tensors)));
    }
}
