using System.Numerics;
using System.Runtime.CompilerServices;

namespace Faint.Bregman.Numerics;

/// <summary>How a transfer function H multiplies a spectrum: as it is, as its conjugate, or as 1 / (weight · |H|² + shift).</summary>
internal readonly record struct Transfer(bool Conjugate = false, float? Shift = null, float Weight = 1)
{
    /// <summary>1 / (1 + stiffness · (1 − |H|²)), which keeps what the PSF passes and damps the rest.</summary>
    public static Transfer Smoothing(float stiffness) => new(Shift: 1 + stiffness, Weight: -stiffness);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes Apply(ComplexLanes value, ComplexLanes h)
    {
        if (Shift is not float shift)
            return value * (Conjugate ? h.Conjugate : h);
        Vector<float> gain = Vector<float>.One / (Weight * (h.Re * h.Re + h.Im * h.Im) + new Vector<float>(shift));
        return new ComplexLanes(value.Re * gain, value.Im * gain);
    }
}
