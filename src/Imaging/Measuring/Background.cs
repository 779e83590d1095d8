namespace Faint.Imaging.Measuring;

/// <summary>A count for each pixel or, without a map, one for all.</summary>
internal readonly record struct Background(float Level, float[]? Map = null)
{
    public float this[int i] => Map?[i] ?? Level;

    public double Mean => Map is null ? Level : Observation.Flux(Map) / Map.Length;

    public float[] Under(Tile tile, Shape whole)
    {
        if (Map is not null)
            return tile.Cut(Map, whole);
        var level = new float[tile.Shape.Length];
        Array.Fill(level, Level);
        return level;
    }
}
