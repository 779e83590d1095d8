using System.Numerics;

namespace Faint.Formats.Pictures;

/// <summary>Passes over the codes of one scan's blocks, as ITU T.81 has them in annexes F and G, and computes no pixel.</summary>
/// <param name="bits">The coded data.</param>
/// <param name="first">The first coefficient of the scan's band, in zigzag order.</param>
/// <param name="last">The last one.</param>
/// <param name="refines">Whether it adds a bit to coefficients that an earlier scan has sent.</param>
internal sealed class JpegScan(JpegBits bits, int first, int last, bool refines)
{
    private const int LongestRun = 15;

    // How many more blocks have nothing new in this band.
    private int emptyBlocks;

    public void Restart(int number)
    {
        bits.Restart(number);
        emptyBlocks = 0;
    }

    /// <summary>The mask has a bit for each of the block's coefficients that is not zero so far, since refining those takes a bit each.</summary>
    public void PassBlock(HuffmanTable? dc, HuffmanTable? ac, ref ulong mask)
    {
        if (first == 0)
            bits.Take(refines ? 1 : bits.Decode(Defined(dc)) & 15);
        if (last > 0 && refines)
            PassRefinement(Defined(ac), ref mask);
        else if (last > 0)
            PassBand(Defined(ac), ref mask);
    }

    private static HuffmanTable Defined(HuffmanTable? table) => table ?? throw Faults.Damaged("a Huffman table is missing");

    private void PassBand(HuffmanTable table, ref ulong mask)
    {
        for (int k = Math.Max(first, 1); emptyBlocks == 0 && k <= last; k++)
        {
            var (zeros, size) = Math.DivRem(bits.Decode(table), 16);
            k += zeros;
            bits.Take(size);
            if (size > 0)
                mask |= 1UL << k;
            else if (zeros < LongestRun)
                emptyBlocks = first == 0 ? 1 : (1 << zeros) + bits.Take(zeros);
        }

        emptyBlocks = Math.Max(emptyBlocks - 1, 0);
    }

    private void PassRefinement(HuffmanTable table, ref ulong mask)
    {
        int k = first;
        for (; emptyBlocks == 0 && k <= last; k++)
        {
            var (zeros, size) = Math.DivRem(bits.Decode(table), 16);
            if (size == 0 && zeros < LongestRun)
            {
                emptyBlocks = (1 << zeros) + bits.Take(zeros);
                break;
            }

            // A new coefficient's sign, and then a bit for each old one on the way to it.
            bits.Take(Math.Min(size, 1));
            for (; k <= last && ((mask >> k & 1) == 1 || zeros-- > 0); k++)
                bits.Take((int)(mask >> k & 1));
            if (size > 0 && k <= last)
                mask |= 1UL << k;
        }

        if (emptyBlocks == 0)
            return;
        for (int old = BitOperations.PopCount(mask << (63 - last) >> (63 - last) >> k); old > 0; old--)
            bits.Take(1);
        emptyBlocks--;
    }
}
