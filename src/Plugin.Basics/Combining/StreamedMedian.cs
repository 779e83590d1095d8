namespace Faint.Basics.Combining;

/// <summary>The exact median of more values than should be copied, from two histograms of the halves of their bits.</summary>
internal static class StreamedMedian
{
    private const int HalfBits = 16, Bins = 1 << HalfBits;

    /// <summary>The upper median of the finite values, where that is positive. Otherwise it is 0.</summary>
    public static float Of(IEnumerable<float> values)
    {
        // The bits of floats that are not negative are in the order of their values.
        IEnumerable<int> keys = values.Where(float.IsFinite).Select(value => value > 0 ? BitConverter.SingleToInt32Bits(value) : 0);
        long[] upper = new long[Bins], lower = new long[Bins];
        foreach (int key in keys)
            upper[key >> HalfBits]++;
        long rank = upper.Sum() / 2;
        if (upper.Sum() == 0)
            return 0;
        int high = Find(upper, ref rank);
        foreach (int key in keys.Where(key => key >> HalfBits == high))
            lower[key % Bins]++;
        return BitConverter.Int32BitsToSingle(high << HalfBits | Find(lower, ref rank));
    }

    // The bin that holds the value of this rank, which becomes its rank within the bin.
    private static int Find(long[] counts, ref long rank)
    {
        int bin = 0;
        for (; rank >= counts[bin]; bin++)
            rank -= counts[bin];
        return bin;
    }
}
