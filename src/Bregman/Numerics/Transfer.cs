using System.Numerics;
using System.Runtime.CompilerServices;

namespace Faint.Bregman.Numerics;

/// <summary>How a transfer function H multiplies a spectrum: as it is, as its conjugate, or as 1 / (|H|² + shift).</summary>
internal readonly record struct Transfer(bool Conjugate = false, float? Shift = null)
{
    /// <summary>The share of the shift that is left far under the knee.</summary>
    public const float LeastShift = 0.03f;

    /// <summary>The shift fades at frequencies under about this, in radians a pixel, since a prior hardly holds those.</summary>
    public float Knee { get; init; }

    /// <summary>With a knee, at these squared frequencies.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes Apply(ComplexLanes value, ComplexLanes h, Vector<float> squares)
    {
        Vector<float> held = (squares + new Vector<float>(LeastShift * Knee * Knee)) / (squares + new Vector<float>(Knee * Knee));
        Vector<float> gain = Vector<float>.One / (h.Re * h.Re + h.Im * h.Im + Shift!.Value * held);
        return new ComplexLanes(value.Re * gain, value.Im * gain);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes Apply(ComplexLanes value, ComplexLanes h)
    {
        if (Shift is not float shift)
            return value * (Conjugate ? h.Conjugate : h);
        Vector<float> gain = Vector<float>.One / (h.Re * h.Re + h.Im * h.Im + new Vector<float>(shift));
        return new ComplexLanes(value.Re * gain, value.Im * gain);
    }
}
