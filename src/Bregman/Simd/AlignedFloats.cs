using System.Runtime.CompilerServices;

namespace Faint.Bregman.Simd;

/// <summary>Zeroed floats that start on a cache line and never move. The collector frees them with this object.</summary>
internal sealed unsafe class AlignedFloats
{
    private readonly float[] storage;

    public AlignedFloats(int length)
    {
        storage = GC.AllocateArray<float>(length + 16, pinned: true);
        Start = (float*)(((nint)Unsafe.AsPointer(ref storage[0]) + 63) & ~(nint)63);
    }

    public float* Start { get; }
}
