namespace Faint.Bregman.Simd;

/// <summary>One thread's scratch memory. Its patches run one after another, so each lays its rows out from the start.</summary>
internal sealed unsafe class Arena
{
    private AlignedFloats? storage;
    private Patch? user;
    private int used, most;

    public float* Start { get; private set; }

    public long Bytes => (long)sizeof(float) * most;

    public void Rewind() => used = 0;

    /// <summary>Returns the offset of that many floats, on a cache line.</summary>
    public int Reserve(int length)
    {
        int offset = used;
        most = Math.Max(most, used = checked(used + length + 15) & ~15);
        return offset;
    }

    /// <summary>A patch leaves the zeros round its rows as it found them, so only another's rows need clearing.</summary>
    public void ClearFor(Patch patch)
    {
        if (patch == user)
            return;
        user = patch;
        Start = (storage ??= new AlignedFloats(most)).Start;
        new Span<float>(Start, most).Clear();
    }
}
