using Faint.Imaging;

namespace Faint.Baselines;

[Contribution("unconstrained", "Removes Burg's noise with a plain network, for comparison with the score denoiser.",
    Example = "noisy.tif --gamma 25 -o clean.tif", Category = Categories.Baselines)]
internal sealed class UnconstrainedDenoiser : Filter
{
    [ParameterGroup]
    public BregmanNoiseOptions Noise { get; } = new();

    [Parameter("The trained network.", IsPath = true, Forms = [Models.Unconstrained])]
    public string Model { get; set; } = Models.Unconstrained;

    public override Frame Apply(Frame input, FilterContext context) =>
        Noise.Denoise(input, Models.Start(Model, Models.Unconstrained, context), 1, context);
}
