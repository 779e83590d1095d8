namespace Faint.Formats;

/// <summary>Reads integers of 32 or 64 bits exactly through a reader of floats, one 16-bit word at a time.</summary>
internal static class WideIntegers
{
    public const int WordBits = 16;

    /// <summary>Float32 holds every integer that is smaller than this.</summary>
    public const float FirstInexact = 1 << 24;

    /// <summary>The frame that the reader gives for these samples, with its exact values if they are wide, unscaled integers.</summary>
    public static Frame Read(FrameInfo info, Samples samples, Func<Samples, Func<int, float[]>> reader)
    {
        Func<int, float[]> read = reader(samples);
        Frame frame = Frame.Lazy(info, samples.Losses is { } losses ? index => losses.CheckPlane(read(index)) : read);
        bool isWide = samples is { IsKnown: true, IntegerBits: > WordBits, Scale: 1 } && double.IsInteger(samples.Zero);
        return isWide ? frame.WithIntegers(Exact) : frame;

        long[]? Exact(int index)
        {
            if (!Array.Exists(frame.ReadPlane(index), value => Math.Abs(value) >= FirstInexact))
                return null;
            var integers = new long[info.Width * info.Height];
            for (int word = 0; word < sizeof(long) * 8 / WordBits; word++)
            {
                float[] words = reader(samples with { Word = word })(index);
                for (int i = 0; i < integers.Length; i++)
                    integers[i] |= (long)words[i] << (word * WordBits);
            }

            return integers;
        }
    }
}
