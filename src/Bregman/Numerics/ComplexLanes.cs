using System.Numerics;
using System.Runtime.CompilerServices;

namespace Faint.Bregman.Numerics;

/// <summary>One complex number from each of several signals, so that their transforms run side by side.</summary>
internal readonly record struct ComplexLanes(Vector<float> Re, Vector<float> Im)
{
    public ComplexLanes Conjugate => new(Re, -Im);

    public ComplexLanes TimesMinusI => new(Im, -Re);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes operator +(ComplexLanes a, ComplexLanes b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes operator -(ComplexLanes a, ComplexLanes b) => new(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes operator *(ComplexLanes a, float b) => new(a.Re * b, a.Im * b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes operator *(ComplexLanes a, ComplexLanes b) =>
        new(Vector.MultiplyAddEstimate(-a.Im, b.Im, a.Re * b.Re), Vector.MultiplyAddEstimate(a.Im, b.Re, a.Re * b.Im));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes operator *(ComplexLanes a, Vector2 b) => a * new ComplexLanes(new(b.X), new(b.Y));
}
