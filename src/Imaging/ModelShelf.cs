using System.Security.Cryptography;
using Faint.Bregman.Models;

namespace Faint.Imaging;

/// <summary>The models that a plugin brings, in the folder models beside it, and those that users name.</summary>
internal sealed class ModelShelf(Type plugin)
{
    // So that a batch reads and checks each bundled model once.
    private static readonly System.Collections.Concurrent.ConcurrentDictionary<string, (Model Model, string Digest)> Read = [];

    public string Folder { get; } = Path.GetDirectoryName(plugin.Assembly.Location)!;

    public static Model Open(string path, string cure)
    {
        if (!File.Exists(path))
            throw new BadInputException($"there is no model file {path}; {cure}");
        try
        {
            using FileStream stream = File.OpenRead(path);
            return Model.Read(stream);
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"the model {path} cannot be used, because {fault.Message.TrimEnd('.')}; {cure}", fault);
        }
    }

    /// <summary>Refuses a model that was trained for something else, with the reason.</summary>
    public static Model Require(Model model, string name, string user, ModelPurpose purpose, string? geometry, bool? potential, string cure)
    {
        string? fault = geometry is not null && model.Geometry != geometry
            ? $"was trained in the {model.Geometry} geometry, and {user} works in the {geometry} geometry"
            : model.Purpose != purpose ? $"was trained to {model.Purpose.ToString().ToLowerInvariant()}, which is not how {user} uses it"
            : potential == true && !model.HasPotential ? $"has no potential, which {user} needs"
            : potential == false && model.HasPotential ? $"is a potential, and {user} needs a plain network"
            : null;
        return fault is null ? model : throw new BadInputException($"the model {name} {fault}; {cure}");
    }

    /// <summary>The context learns which weights they are, since a later release may have others under that name.</summary>
    public Model Bundled(string name, FilterContext? context, string role = "model")
    {
        var (model, digest) = Read.GetOrAdd(
            Path.Combine(Folder, "models", name + ".safetensors"),
            path => (Open(path, "install faint again"), Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(path)))));
        context?.DependsOn(role, digest);
        return model;
    }
}
