using System.Numerics;
using System.Runtime.CompilerServices;
using Faint.Imaging.Measuring.Points;

namespace Faint.Imaging.Measuring.Stars;

/// <summary>
/// A measured PSF: a Moffat profile, times the exponential of splines along the radius for its mean and its first four harmonics
/// round the centre. Priors hold the splines to zero, so where the stars' light has sunk into the noise the wings follow the profile.
/// </summary>
internal sealed class StarProfile
{
    public const int Unknowns = FirstRing + RingKnots;

    // The logarithm of the width over the guess; 1/β, which is zero for a Gaussian; and the centre.
    private const int Width = 0, Wings = 1, X = 2, Y = 3, FirstRadial = 4, FirstHarmonic = FirstRadial + RadialKnots;
    private const int RadialKnots = 11, Harmonics = 4, HarmonicKnots = 4, FirstRing = FirstHarmonic + 2 * Harmonics * HarmonicKnots, RingKnots = 24;

    // Diffraction rings are added by a finer spline, from the first many widths out and with knots the second many apart.
    private const double RingsStart = 0.5, RingSpacing = 0.25;

    // Knots are spaced evenly in asinh(r / half width): closely in the core, and in proportion to the radius in the wings.
    private const double RadialSpacing = 0.35, HarmonicSpacing = 0.8, UsualWings = 1 / 3.0;

    // The table ends where this share of the light is left, and within these many widths.
    private const double LightLeft = 5e-4, NarrowestTable = 3, WidestTable = 10;
    private readonly double guess;
    private readonly double[] values = new double[Unknowns];

    /// <summary>A plain Moffat profile of β = 3.</summary>
    public StarProfile(double fwhm) => (guess, values[Wings]) = (fwhm, UsualWings);

    /// <summary>Whether the stars have been seen to have rings. Else their spline stays at zero, since it would add only noise.</summary>
    public bool HasRings { get; set; }

    private double Fwhm => guess * Math.Exp(values[Width]);

    public PsfTable Table()
    {
        double wings = values[Wings], core = Fwhm / 2 / Math.Sqrt(Math.Pow(2, wings) - 1);
        double enclosing = core * Math.Sqrt(Math.Pow(LightLeft, wings / (wings - 1)) - 1);
        double radius = Math.Clamp(enclosing, (HasRings ? 8 : NarrowestTable) * Fwhm, WidestTable * Fwhm);

        // The last fifth fades out, so that a very bright star leaves no rim.
        return new PsfTable(radius, Fwhm, (u, v) =>
            Math.Clamp(5 * (1 - double.Hypot(u, v) / radius), 0, 1) is > 0 and var fade ? fade * At(u, v, []) : 0);
    }

    /// <summary>A prior's mean and standard deviation. Only one of several bands may lie off centre.</summary>
    public (double Offset, double Deviation) Prior(int unknown, bool mayShift, bool hasRings) => unknown switch
    {
        Width => (values[Width], 1),
        Wings => (values[Wings] - UsualWings, 0.2),
        X or Y => (values[unknown], mayShift ? guess / 2 : 1e-4),
        < FirstHarmonic => (values[unknown], 0.03 + 0.06 * RadialSpacing * (unknown - FirstRadial)),
        < FirstRing => (values[unknown], 0.1),
        _ => (values[unknown], hasRings ? 1 : 1e-4),
    };

    public void Move(double[] step)
    {
        double longest = Math.Max(Math.Max(1, Math.Abs(step[Wings]) / 0.15), step[..FirstRing].Max(Math.Abs) / 0.5);
        for (int i = 0; i < Unknowns; i++)
            values[i] += step[i] / longest;

        // From nearly a Gaussian to wings that hold as much light as can still be counted.
        values[Wings] = Math.Clamp(values[Wings], 0.005, 0.6);
    }

    /// <summary>The profile at an offset, 1 at its centre, and its slope by each unknown if those are wanted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double At(double u, double v, Span<double> slopes)
    {
        double x = u - values[X], y = v - values[Y], wings = values[Wings], half = Fwhm / 2, square = x * x + y * y;
        double power = Math.Pow(2, wings), steepness = (power - 1) / (half * half), inner = 1 + steepness * square;
        double logarithm = -Math.Log(inner) / wings, bySquare = -steepness / (wings * inner);
        Span<double> terms = slopes.IsEmpty ? stackalloc double[Unknowns] : slopes;
        terms.Clear();
        terms[Width] = -2 * square * bySquare;
        terms[Wings] = -(logarithm + Math.Log(2) * power * square / (half * half * inner)) / wings;
        (terms[X], terms[Y]) = (-2 * x * bySquare, -2 * y * bySquare);

        double place = Math.Asinh(Math.Sqrt(square) / (guess / 2));
        Spline(terms.Slice(FirstRadial, RadialKnots), place / RadialSpacing, 1);
        Complex turn = new Complex(x, y) / Math.Sqrt(square + guess * guess / 4), harmonic = 1;
        for (int m = 0; m < Harmonics; m++)
        {
            // The first harmonic starts as the cube of the radius, since a term in the radius itself would only move the centre.
            harmonic *= turn;
            Complex own = m == 0 ? turn * (turn.Real * turn.Real + turn.Imaginary * turn.Imaginary) : harmonic;
            Spline(terms.Slice(FirstHarmonic + 2 * m * HarmonicKnots, HarmonicKnots), place / HarmonicSpacing, own.Real);
            Spline(terms.Slice(FirstHarmonic + (2 * m + 1) * HarmonicKnots, HarmonicKnots), place / HarmonicSpacing, own.Imaginary);
        }

        for (int i = FirstRadial; i < FirstRing; i++)
            logarithm += values[i] * terms[i];
        double value = Math.Exp(logarithm), widths = Math.Sqrt(square) / guess;
        System.Numerics.Tensors.TensorPrimitives.Multiply(terms, value, terms);

        // The rings are in units of the height of an Airy pattern's, which falls as the cube of the radius.
        if (widths > RingsStart)
            Spline(terms[FirstRing..], (widths - RingsStart) / RingSpacing + 0.5, 0.04 / (1 + widths * widths * widths));
        terms[FirstRing] = terms[FirstRing + 1] = 0;
        for (int i = FirstRing; i < Unknowns; i++)
            value += values[i] * terms[i];
        return value;
    }

    // Quadratic B-splines at whole numbers, folded at zero so that the centre is smooth.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Spline(Span<double> knots, double place, double factor)
    {
        int nearest = (int)(place + 0.5);
        double t = place - nearest;
        ReadOnlySpan<double> shares = [(0.5 - t) * (0.5 - t) / 2, 0.75 - t * t, (0.5 + t) * (0.5 + t) / 2];
        for (int k = 0; k < shares.Length; k++)
        {
            if (Math.Abs(nearest + k - 1) is var knot && knot < knots.Length)
                knots[knot] += factor * shares[k];
        }
    }
}
