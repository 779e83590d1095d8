namespace Faint.Bregman.Simd;

/// <summary>The last three rows of a layer's input in Winograd's form. Each is transformed once, and serves three output rows.</summary>
internal sealed unsafe class SpreadRows(RowRing input, int offset, int pixels)
{
    private readonly int pitch = Winograd.RowLength(pixels, input.Channels);
    private readonly AlignedFloats storage = new(checked(3 * Winograd.RowLength(pixels, input.Channels)));
    private int newest = int.MinValue;

    public void Forget() => newest = int.MinValue;

    /// <summary>Rows are asked for from the top down, none more than two behind the newest.</summary>
    public float* Row(int row, RowKernels kernels)
    {
        float* slot = storage.Start + (nint)pitch * ((row + 3) % 3);
        if (row > newest)
            kernels.Spread(input[newest = row] + offset * input.Channels, slot, input.Channels, Winograd.Tiles(pixels));
        return slot;
    }
}
