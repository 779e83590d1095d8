using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Faint.Bregman.Simd;

/// <summary>What the engine does to one row, at one width of vector.</summary>
internal abstract unsafe class RowKernels
{
    public abstract int Lanes { get; }

    /// <summary>The widest that the processor has. The runtime's own hint shuns 512 bits on chips where they still win here.</summary>
    public static int BestBits => Avx512F.IsSupported ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;

    public static RowKernels For(int bits) => bits switch
    {
        512 => new Kernels<Lanes512, Vector512<float>>(),
        256 => new Kernels<Lanes256, Vector256<float>>(),
        128 => new Kernels<Lanes128, Vector128<float>>(),
        _ => throw new ArgumentOutOfRangeException(nameof(bits), bits, "Vectors have 128, 256 or 512 bits."),
    };

    public abstract void Convolve(in RowProduct row);

    /// <summary>Puts a row into Winograd's form.</summary>
    public abstract void Spread(float* row, float* to, int channels, int tiles);

    /// <summary>A 3×3 convolution of six rows in Winograd's form, which gives four.</summary>
    public abstract void Multiply(in RowProduct rows, nint pitch, float* scratch);

    /// <summary>Takes one of those out of Winograd's form.</summary>
    public abstract void Gather(in RowProduct row, in RowFinish finish);

    public abstract void Correlate(in Correlation rows);

    private sealed class Kernels<T, TVector> : RowKernels
        where T : ILanes<TVector>
        where TVector : struct
    {
        public override int Lanes => T.Count;

        public override void Convolve(in RowProduct row) => Convolver<T, TVector>.Run(row);

        public override void Spread(float* row, float* to, int channels, int tiles) => Winograd<T, TVector>.Spread(row, to, channels, tiles);

        public override void Multiply(in RowProduct rows, nint pitch, float* scratch) => Winograd<T, TVector>.Multiply(rows, pitch, scratch);

        public override void Gather(in RowProduct row, in RowFinish finish) => Winograd<T, TVector>.Gather(row, finish);

        public override void Correlate(in Correlation rows) => Correlator<T, TVector>.Run(rows);
    }
}
