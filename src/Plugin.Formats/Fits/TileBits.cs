namespace Faint.Formats.Fits;

/// <summary>The bits of a compressed tile, highest first.</summary>
internal sealed class TileBits(byte[] packed)
{
    private int position, heldBits;
    private ulong held;

    /// <summary>Up to 32 bits.</summary>
    public uint Take(int bits)
    {
        for (; heldBits < bits; heldBits += 8)
            held = held << 8 | (position < packed.Length ? packed[position++] : throw Faults.Damaged("a compressed tile ends early"));
        heldBits -= bits;
        return (uint)(held >> heldBits & ((1UL << bits) - 1));
    }

    public void SkipToByte() => heldBits -= heldBits % 8;
}
