namespace Faint.Bregman.Simd;

/// <summary>Some columns of the last few rows of a feature map, channels last, with zeros past every edge.</summary>
internal sealed unsafe class RowRing
{
    // A filter reaches two pixels past an edge, and the last tile of a halving or doubling layer up to 16.
    private const int Before = 2, After = 18;

    private readonly Arena arena;
    private readonly int depth, origin;

    public RowRing(Arena arena, Interval columns, int height, int channels, int depth)
    {
        (this.arena, Columns, Channels, Height, this.depth) = (arena, columns, channels, height, depth);
        Pitch = (Before + columns.Length + After) * channels;
        origin = arena.Reserve(checked(Pitch * (depth + 1))) + Before * channels;
    }

    public Interval Columns { get; }

    public int Channels { get; }

    public int Height { get; }

    /// <summary>The floats from one row to the next.</summary>
    public int Pitch { get; }

    public float* this[int row, int column] =>
        arena.Start + origin + (nint)Pitch * ((uint)row < (uint)Height ? row % depth : depth) + (column - Columns.First) * Channels;

    public Span<float> Values(int row) => Values(row, Columns);

    public Span<float> Values(int row, Interval part) => new(this[row, part.First], part.Length * Channels);

    /// <summary>Restores the zeros that a last, partial tile wrote over.</summary>
    public void ClearEnd(int row) => new Span<float>(this[row, Columns.Last], After * Channels).Clear();
}
