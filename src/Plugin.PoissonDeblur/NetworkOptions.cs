using Faint.Bregman;
using Faint.Bregman.Geometries;
using Faint.Bregman.Models;
using Faint.Bregman.Simd;
using Faint.Bregman.Torch;

namespace Faint.PoissonDeblur;

internal enum Engine
{
    Simd,
    Torch,
}

/// <summary>The parameters that choose a model, and the engine that runs it.</summary>
internal sealed class NetworkOptions
{
    private const string Auto = "auto", Science = "science";

    [Parameter("The trained model: science takes grey planes one at a time, and auto picks it.", IsPath = true, Forms = [Auto, Science])]
    public string Model { get; set; } = Auto;

    [Parameter("What runs the network. Both give the same result, and torch needs libtorch.")]
    public Engine Engine { get; set; }

    [ParameterGroup]
    public LibTorchOptions Library { get; } = new();

    public IPotential Load(ModelPurpose purpose, Workers workers, FilterContext context)
    {
        string job = purpose.ToString().ToLowerInvariant();
        bool bundled = Model.ToLowerInvariant() is Auto or Science;
        Model model = bundled
            ? Read(Path.Combine(PluginFolder.Path, "models", $"{Science}-{job}.safetensors"), "install faint again")
            : Read(Model, $"give {Science}, or a file that faint train wrote");
        string? fault = model.Purpose != purpose ? $"was trained to {model.Purpose.ToString().ToLowerInvariant()}"
            : model.Geometry != Geometry.Shannon.Name ? $"was trained in the {model.Geometry} geometry, not Shannon's"
            : model.Channels != 1 ? $"takes {model.Channels} channels together"
            : null;
        if (fault is not null)
            throw new BadInputException($"the model {Model} {fault}; give {Science}, or one from faint train --purpose {job}");
        if (Model.Equals(Auto, StringComparison.OrdinalIgnoreCase))
            context.Resolve("model", Science, Auto);
        if (Engine == Engine.Simd)
            return new SimdPotential(model, workers);
        Library.Load();
        return new TorchPotential(model, workers);
    }

    private static Model Read(string path, string cure)
    {
        if (!File.Exists(path))
            throw new BadInputException($"there is no model file {path}; {cure}");
        try
        {
            using FileStream stream = File.OpenRead(path);
            return Bregman.Models.Model.Read(stream);
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"the model {path} cannot be used, because {fault.Message.TrimEnd('.')}; {cure}", fault);
        }
    }
}
