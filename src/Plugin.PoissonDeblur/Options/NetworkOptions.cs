using Faint.Bregman;
using Faint.Bregman.Models;
using Faint.Bregman.Simd;
using Faint.Bregman.Torch;

namespace Faint.PoissonDeblur;

internal enum Engine
{
    Simd,
    Torch,
    Cuda,
}

/// <summary>The parameters that choose a model, and the engine that runs it.</summary>
[Heading("Network")]
internal sealed class NetworkOptions
{
    [Parameter(
        "The trained model, by name or as a file. `science` takes each channel separately, and `photo` takes RGB photographs. `paper` takes "
        + "RGB under Burg's noise, and its weights for `b-red` and `b-pnp` are also called `paper-deblur`. `science-1` has the weights of faint "
        + "0.1.0, and couples a volume's slices as that did. `auto` takes `paper` where the method needs it, `photo` to deblur 8-bit RGB "
        + "pictures, and otherwise `science`.",
        IsPath = true, Forms = [Models.Auto, Models.Science, Models.FirstScience, Models.Photo, Models.Paper, Models.PaperDeblur],
        Formerly = $"{Models.Science}={Models.FirstScience}", Advanced = true)]
    public string Model { get; set; } = Models.Auto;

    [Parameter("What runs the network. All give the same result. `torch` needs libtorch, and `cuda` needs its build for an NVIDIA GPU.",
        Advanced = true)]
    public Engine Engine { get; set; }

    [ParameterGroup]
    [AppliesWhen(nameof(Engine), Engine.Torch, Engine.Cuda)]
    public LibTorchOptions Library { get; } = new();

    /// <summary>libtorch keeps every layer's output for the gradient, where the SIMD engine keeps a few rows.</summary>
    public int BytesPerValue(Model model) => Engine == Engine.Simd ? 0 : (int)(3 * sizeof(float) * model.Header.Architecture.ValuesPerValue());

    /// <summary>The model that the user named, or else the usual one, which the context is told of.</summary>
    public (Model Model, string Name) Choose(string usual, ModelPurpose purpose, FilterContext? context)
    {
        bool auto = Model.Equals(Models.Auto, StringComparison.OrdinalIgnoreCase);
        if (auto)
            context?.Resolve("model", usual, Models.Auto);
        return (Models.Open(auto ? usual : Model, purpose, context), auto ? usual : Model);
    }

    public Network Start(Model model, RunContext context)
    {
        var workers = new Workers(context.Threads, context.Cancellation);
        if (Engine == Engine.Simd)
            return new SimdPotential(model, workers) { Memory = context.Memory };
        Library.Load(cuda: Engine == Engine.Cuda);
        return new TorchPotential(model, workers);
    }
}
