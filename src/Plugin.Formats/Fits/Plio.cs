using System.Buffers.Binary;

namespace Faint.Formats.Fits;

/// <summary>PLIO_1, of the FITS standard's section 10.4.3: IRAF's runs of zeros and of one high value, made for masks.</summary>
internal static class Plio
{
    private const int DataBits = 12;

    private enum Instruction
    {
        Zeros,
        SetHigh,
        RaiseHigh,
        LowerHigh,
        Highs,
        ZerosThenHigh,
        RaiseAndStore,
        LowerAndStore,
    }

    public static long[] Unpack(byte[] packed, int count)
    {
        // The old header has three words. The new one has a negative version in the third, and states its own length.
        var (next, end) = Word(2) > 0 ? (3, Word(2)) : (Word(1), (Word(4) << 15) + Word(3));
        var values = new long[count];
        long high = 1, at = 0;
        while (next < end && at < count)
        {
            int word = Word(next++), data = word & ((1 << DataBits) - 1);
            var instruction = (Instruction)(word >> DataBits);
            high = instruction switch
            {
                < 0 => throw Faults.Damaged("a PLIO tile holds an unknown instruction"),
                Instruction.SetHigh => (Word(next++) << DataBits) + data,
                Instruction.RaiseHigh or Instruction.RaiseAndStore => high + data,
                Instruction.LowerHigh or Instruction.LowerAndStore => high - data,
                _ => high,
            };
            var (zeros, highs) = instruction switch
            {
                Instruction.Zeros => (data, 0),
                Instruction.Highs => (0, data),
                Instruction.ZerosThenHigh when data > 0 => (data - 1, 1),
                Instruction.RaiseAndStore or Instruction.LowerAndStore => (0, 1),
                _ => (0, 0),
            };
            for (at += zeros; highs > 0 && at < count; highs--)
                values[at++] = high;
        }

        return values;

        int Word(int index) => index >= 0 && index < packed.Length / 2
            ? BinaryPrimitives.ReadInt16BigEndian(packed.AsSpan(2 * index))
            : throw Faults.Damaged("a compressed tile ends early");
    }
}
