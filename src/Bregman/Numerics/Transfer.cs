using System.Numerics;
using System.Runtime.CompilerServices;

namespace Faint.Bregman.Numerics;

/// <summary>How a transfer function H multiplies a spectrum: as it is, as its conjugate, or as 1 / (|H|² + shift).</summary>
internal readonly record struct Transfer(bool Conjugate = false, float? Shift = null)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes Apply(ComplexLanes value, ComplexLanes h)
    {
        if (Shift is not float shift)
            return value * (Conjugate ? h.Conjugate : h);
        Vector<float> gain = Vector<float>.One / (h.Re * h.Re + h.Im * h.Im + new Vector<float>(shift));
        return new ComplexLanes(value.Re * gain, value.Im * gain);
    }
}
