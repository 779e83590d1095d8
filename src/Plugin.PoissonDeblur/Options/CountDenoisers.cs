using Faint.Bregman;
using Faint.Bregman.Models;
using Faint.Imaging.Neighbours;

namespace Faint.PoissonDeblur;

/// <summary>The networks that denoise one plane and three. Ours stand in for one that is not given.</summary>
internal sealed class CountDenoisers(NetworkOptions options, Network? given, FilterContext context)
{
    private Network? planes = given is { Model.SeesNeighbours: false } ? given : null;
    private Network? triples = given is { Model.SeesNeighbours: true } ? given : null;

    public bool KeepsTails { get; init; }

    public float Strength { get; init; } = 1;

    public CountDenoiser For(Reach? reach)
    {
        planes ??= options.Start(Models.Shelf.Bundled("science-denoise", context, "plane-model"), context);
        if (reach is { SeenSteps: > 0 })
            triples ??= options.Start(Models.ForStacks(ModelPurpose.Denoise, context), context);

        // Three planes tell a pixel that noise has thrown far from a fine detail, so their tails need no drawing in.
        PhotonDenoiser ofOne = new(planes) { KeepsTails = KeepsTails }, ofThree = new(triples ?? planes) { KeepsTails = true };
        return (shape, counts) => (shape.Channels == 1 ? ofOne : ofThree).Apply(shape, counts, Strength);
    }
}
