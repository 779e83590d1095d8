namespace Faint.Formats;

/// <summary>Warns, once for each kind of loss, of stored numbers that float32 cannot hold. Ordinary rounding of a float64 is none.</summary>
internal sealed class LostDigits(ImageSource source)
{
    // Beside a value of this size, the least that float32 holds is below its last digit.
    private const float DwarfsUnderflow = 1e-30f;
    private bool rounded, overflowed, vanished;

    /// <summary>Takes a whole number as it is stored, and as it is read.</summary>
    public void CheckInteger(Int128 stored, float read)
    {
        if (rounded || (Int128)read == stored)
            return;
        rounded = true;
        source.Warn($"values are read as float32, which rounds integers beyond {WideIntegers.FirstInexact:F0}: {stored} becomes {(Int128)read}; "
            + "if the last digits matter, subtract a constant from the file's values first");
    }

    /// <summary>Takes a number as it is stored, and as it is read.</summary>
    public void CheckRange(double stored, float read)
    {
        if (!overflowed && float.IsInfinity(read) && double.IsFinite(stored))
        {
            overflowed = true;
            source.Warn($"values are read as float32, which ends at 3.4E+38: {stored:G3} becomes infinity; scale the file's values down first");
        }

        vanished |= read == 0 && stored != 0;
    }

    /// <summary>Takes a plane that has just been read. Tiny values that became 0, as a Gaussian's tail does, matter only if all are tiny.</summary>
    public float[] CheckPlane(float[] plane)
    {
        if (vanished && !Array.Exists(plane, value => Math.Abs(value) >= DwarfsUnderflow))
            source.Warn("values are read as float32, in which those below 1E-45 become 0; scale the file's values up first");
        vanished = false;
        return plane;
    }
}
