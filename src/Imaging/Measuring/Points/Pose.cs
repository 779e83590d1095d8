using System.Runtime.CompilerServices;

namespace Faint.Imaging.Measuring.Points;

/// <summary>Where a source lies, and how its image differs from the PSF's table. A shape of all zeros is the table itself.</summary>
[InlineArray(Length)]
internal struct Pose
{
    public const int Length = 7;

    /// <summary>The place in pixels; the logarithm of the width; the ellipticity along the axes and along the diagonals; and the coma.</summary>
    public const int X = 0, Y = 1, Width = 2, Stretch = 3, Shear = 4, ComaX = 5, ComaY = 6;

    private double first;

    /// <summary>How far a point's own shape may stray from the PSF's, as a standard deviation. No PSF is exact.</summary>
    public static Pose PointScatter { get; } = Of([0, 0, 0.05, 0.04, 0.04, 0.08, 0.08]);

    /// <summary>The logarithm of the long axis over the mean one.</summary>
    public readonly double Elongation => Math.Asinh(double.Hypot(this[Stretch], this[Shear]));

    /// <summary>The long axis over the table's width.</summary>
    public readonly double Extent => Math.Exp(this[Width] + Elongation);

    public static Pose Of(ReadOnlySpan<double> parts)
    {
        Pose pose = default;
        parts.CopyTo(pose);
        return pose;
    }

    public readonly double DistanceTo(in Pose other) => DistanceTo(other[X], other[Y]);

    public readonly double DistanceTo(double x, double y) => Math.Sqrt((this[X] - x) * (this[X] - x) + (this[Y] - y) * (this[Y] - y));

    public readonly double EllipticityFrom(in Pose other) => double.Hypot(this[Stretch] - other[Stretch], this[Shear] - other[Shear]);
}
