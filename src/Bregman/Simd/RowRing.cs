namespace Faint.Bregman.Simd;

/// <summary>The last few rows of a feature map, channels last, with zeros past every edge.</summary>
internal sealed unsafe class RowRing
{
    // A filter reaches two pixels past an edge, and the last tile of a halving or doubling layer up to 16.
    private const int Before = 2, After = 18;
    private readonly AlignedFloats storage;
    private readonly int height, depth, pitch;

    public RowRing(int width, int height, int channels, int depth)
    {
        (Width, Channels, this.height, this.depth) = (width, channels, height, depth);
        pitch = (Before + width + After) * channels;
        storage = new AlignedFloats(checked(pitch * (depth + 1)));
    }

    public int Width { get; }

    public int Channels { get; }

    public float* this[int row] =>
        storage.Start + (nint)pitch * ((uint)row < (uint)height ? row % depth : depth) + Before * Channels;

    public Span<float> Values(int row) => new(this[row], Width * Channels);

    /// <summary>Restores the zeros that a last, partial tile wrote over.</summary>
    public void ClearEnd(int row) => new Span<float>(this[row] + Width * Channels, After * Channels).Clear();
}
