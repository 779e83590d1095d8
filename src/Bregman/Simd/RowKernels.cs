using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Faint.Bregman.Networks;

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

    /// <summary>Replaces x by φ(x + bias) − φ(bias), and keeps φ′ for the way back.</summary>
    public abstract void Activate(float* row, float* slopes, float* bias, int channels, int pixels);

    /// <summary>Replaces r by ρ′(r), and returns Σ ρ(r).</summary>
    public abstract double Penalise(Penalty penalty, float* row, int length);

    private sealed class Kernels<T, TVector> : RowKernels
        where T : ILanes<TVector>
        where TVector : struct
    {
        public override int Lanes => T.Count;

        public override void Convolve(in RowProduct row) => Convolver<T, TVector>.Run(row);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Activate(float* row, float* slopes, float* bias, int channels, int pixels)
        {
            TVector half = T.All(0.5f), knee = T.All(Architecture.ActivationKnee);
            for (int channel = 0; channel < channels; channel += T.Count)
            {
                TVector b = T.Load(bias + channel);
                TVector lift = T.Multiply(T.All(-0.5f), T.Add(b, T.Sqrt(T.MultiplyAdd(b, b, knee))));
                for (nint at = channel; at < (nint)pixels * channels; at += channels)
                {
                    TVector x = T.Add(T.Load(row + at), b), root = T.Sqrt(T.MultiplyAdd(x, x, knee));
                    TVector value = T.Multiply(half, T.Add(x, root));
                    T.Store(T.Add(value, lift), row + at);
                    T.Store(T.Divide(value, root), slopes + at);
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override double Penalise(Penalty penalty, float* row, int length)
        {
            const int Chunk = 512;
            float* costs = stackalloc float[Chunk];
            TVector one = T.All(1);
            double sum = 0;
            for (int start = 0; start < length; start += Chunk)
            {
                int count = Math.Min(Chunk, length - start);
                for (int i = 0; i < count; i += T.Count)
                {
                    TVector r = T.Load(row + start + i), square = T.Multiply(r, r), scale = T.Add(square, one);
                    if (penalty == Penalty.Square)
                    {
                        T.Store(square, costs + i);
                        continue;
                    }

                    T.Store(scale, costs + i);
                    T.Store(T.Divide(r, scale), row + start + i);
                }

                var values = new Span<float>(costs, count);
                if (penalty == Penalty.Log)
                    TensorPrimitives.Log(values, values);
                sum += Numerics.Sums.Of(values);
            }

            return sum / 2;
        }
    }
}
