namespace Faint.Formats.Fits;

/// <summary>RICE_1, of the FITS standard's section 10.4.1: differences of neighbours, in blocks that each choose their code.</summary>
internal sealed class Rice(byte[] packed)
{
    private readonly TileBits source = new(packed);

    /// <summary>Returns big-endian integers of <paramref name="size"/> bytes.</summary>
    public byte[] Unpack(int count, int size, int block)
    {
        int bits = 8 * size, headBits = size switch { 1 => 3, 2 => 4, _ => 5 }, plain = size switch { 1 => 6, 2 => 14, _ => 25 };
        var bytes = new byte[checked(count * size)];
        uint value = source.Take(bits);
        for (int i = 0, split = 0; i < count; i++)
        {
            if (i % block == 0)
                split = (int)source.Take(headBits) - 1;
            uint folded = split < 0 ? 0 : split >= plain ? source.Take(bits) : Zeros() << split | source.Take(split);
            value += (folded & 1) == 0 ? folded >> 1 : ~(folded >> 1);
            for (int part = 0; part < size; part++)
                bytes[i * size + part] = (byte)(value >> (8 * (size - 1 - part)));
        }

        return bytes;
    }

    private uint Zeros()
    {
        uint count = 0;
        while (source.Take(1) == 0)
            count++;
        return count;
    }
}
