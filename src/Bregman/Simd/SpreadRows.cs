namespace Faint.Bregman.Simd;

/// <summary>The last three rows of a layer's input in Winograd's form. Each is transformed once, and serves three output rows.</summary>
internal sealed unsafe class SpreadRows(Arena arena, int pixels, int height, int channels)
{
    private readonly int pitch = Winograd.RowLength(pixels, channels), origin = arena.Reserve(4 * Winograd.RowLength(pixels, channels));

    /// <summary>A row past the edge is zeros.</summary>
    public float* this[int row] => arena.Start + origin + (nint)pitch * ((uint)row < (uint)height ? row % 3 : 3);
}
