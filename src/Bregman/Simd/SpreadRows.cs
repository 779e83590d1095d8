namespace Faint.Bregman.Simd;

/// <summary>A 3×3 layer's rows in Winograd's form: the last six of its input, and the four of its output that are made together.</summary>
internal sealed unsafe class SpreadRows
{
    private readonly Arena arena;
    private readonly int height, inputPitch, inputs, outputs;

    public SpreadRows(Arena arena, int pixels, int height, int inputChannels, int outputChannels)
    {
        (this.arena, this.height) = (arena, height);
        (inputPitch, OutputPitch) = (Winograd.RowLength(pixels, inputChannels), Winograd.RowLength(pixels, outputChannels));
        (inputs, outputs) = (arena.Reserve((Winograd.Points + 1) * inputPitch), arena.Reserve(Winograd.TileWidth * OutputPitch));
    }

    public int OutputPitch { get; }

    public float* Outputs => arena.Start + outputs;

    /// <summary>A row past the edge is zeros.</summary>
    public float* Input(int row) => arena.Start + inputs + (nint)inputPitch * ((uint)row < (uint)height ? row % Winograd.Points : Winograd.Points);
}
