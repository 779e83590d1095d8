using System.Collections;

namespace Faint.Imaging;

/// <summary>A group of planes as counts, held as leanly as can be: a level background is one number, and a weight mostly one bit.</summary>
internal sealed class Observation(Shape shape, float[] counts, Background background)
{
    private readonly BitArray leftOut = new(counts.Length);
    private float[]? weights;

    public float[] Counts => counts;

    public Background Background => background;

    /// <summary>How many pixels have no weight, by cause.</summary>
    public Dictionary<string, double> Figures { get; init; } = [];

    public void Weigh(int start, float[] own)
    {
        for (int i = 0; i < own.Length; i++)
        {
            if (own[i] == 0)
            {
                leftOut[start + i] = true;
            }
            else if (own[i] != 1 && weights is null)
            {
                weights = new float[counts.Length];
                Array.Fill(weights, 1);
            }
        }

        if (weights is not null)
            own.CopyTo(weights, start);
    }

    public PoissonTerm Term(Tile tile)
    {
        var own = new float[tile.Shape.Length];
        foreach (var (inTile, inWhole, length) in tile.Runs(shape))
        {
            for (int i = 0; i < length; i++)
                own[inTile + i] = leftOut[inWhole + i] ? 0 : weights?[inWhole + i] ?? 1;
        }

        return new PoissonTerm(tile.Cut(counts, shape), background.Under(tile, shape), own);
    }

    public bool HasLight(Tile tile) => tile.Runs(shape).Any(run => Enumerable.Range(run.InWhole, run.Length).Any(i => counts[i] > background[i]));

    /// <summary>Adds the background to a tile's scene, and marks the pixels that the frame lacks.</summary>
    public float[] Complete(Tile tile, float[] scene)
    {
        foreach (var (inTile, inWhole, length) in tile.Runs(shape))
        {
            for (int i = 0; i < length; i++)
                scene[inTile + i] += float.IsNaN(counts[inWhole + i]) ? float.NaN : background[inWhole + i];
        }

        return scene;
    }
}

/// <summary>A count for each pixel or, without a map, one for all.</summary>
internal readonly record struct Background(float Level, float[]? Map = null)
{
    public float this[int i] => Map?[i] ?? Level;

    public float[] Under(Tile tile, Shape whole)
    {
        if (Map is not null)
            return tile.Cut(Map, whole);
        var level = new float[tile.Shape.Length];
        Array.Fill(level, Level);
        return level;
    }
}
