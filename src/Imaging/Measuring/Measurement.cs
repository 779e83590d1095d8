using Faint.Imaging.Measuring.Points;

namespace Faint.Imaging.Measuring;

/// <summary>An observation, with what is known of it before it is restored.</summary>
internal sealed record Measurement(Observation Seen, Background Sky)
{
    /// <summary>Null where none were looked for.</summary>
    public PlanePoints? Points { get; init; }

    /// <summary>The same in a volume.</summary>
    public List<Spot>? Spots { get; init; }

    /// <summary>Under a PSF that is split.</summary>
    public Modelling.Haze? Haze { get; init; }

    public PoissonTerm Term(Tile tile) => new(tile.Cut(Seen.Counts, Seen.Shape), Sky.Under(tile, Seen.Shape), Seen.Weights(tile));

    public bool HasLight(Tile tile) =>
        tile.Runs(Seen.Shape).Any(run => Enumerable.Range(run.InWhole, run.Length).Any(i => Seen.Counts[i] > Sky[i]));

    /// <summary>Adds the sky to a tile's scene, and marks the pixels that the frame lacks.</summary>
    public float[] Complete(Tile tile, float[] scene)
    {
        foreach (var (inTile, inWhole, length) in tile.Runs(Seen.Shape))
        {
            for (int i = 0; i < length; i++)
                scene[inTile + i] += Seen.IsMissing(inWhole + i) ? float.NaN : Sky[inWhole + i];
        }

        return scene;
    }
}
