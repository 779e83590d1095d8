using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Faint.Imaging.Numerics;

namespace Faint.Imaging.Measuring.Points;

/// <summary>
/// The image of a source of unit flux: det M · T(q) · (1 + k·q g(|q|)), with q = M d at an offset d. The matrix M undoes the
/// pose's width and ellipticity. The coma k brightens one side and dims the other, by a share that starts as the cube of the
/// radius and tends to |k|. Neither changes the flux.
/// </summary>
internal readonly struct StarImage
{
    /// <summary>How many <see cref="WithSlopes"/> gives.</summary>
    public const int Terms = 1 + Pose.Length;

    private readonly PsfTable table;
    private readonly float shrink, area, xx, xy, yy, stretchShare, shearShare, comaX, comaY, coreSquared;

    public StarImage(PsfTable table, in Pose pose)
    {
        this.table = table;
        double stretch = pose[Pose.Stretch], shear = pose[Pose.Shear], diagonal = Math.Sqrt(1 + stretch * stretch + shear * shear);
        shrink = (float)Math.Exp(-pose[Pose.Width]);
        area = shrink * shrink;
        (xx, xy, yy) = ((float)(shrink * (diagonal - stretch)), (float)(-shrink * shear), (float)(shrink * (diagonal + stretch)));
        (stretchShare, shearShare) = ((float)(stretch / diagonal), (float)(shear / diagonal));
        (comaX, comaY) = ((float)pose[Pose.ComaX], (float)pose[Pose.ComaY]);
        coreSquared = (float)(0.5 * table.Fwhm * table.Fwhm);
    }

    public float Peak => area * table.Peak;

    /// <summary>The offset in the table's own coordinates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (float U, float V) Undistort(float dx, float dy) => (xx * dx + xy * dy, xy * dx + yy * dy);

    /// <summary>What multiplies the table's value there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Factor(float u, float v)
    {
        float square = u * u + v * v, soft = square + coreSquared;
        return area * (1 + (comaX * u + comaY * v) * square / (soft * MathF.Sqrt(soft)));
    }

    public float At(float dx, float dy) => At(Vector256.Create(dx), Vector256.Create(dy)).ToScalar();

    /// <summary>At eight offsets.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector256<float> At(Vector256<float> dx, Vector256<float> dy)
    {
        Vector256<float> u = xx * dx + xy * dy, v = xy * dx + yy * dy, square = u * u + v * v, soft = square + Vector256.Create(coreSquared);
        return area * (Vector256<float>.One + (comaX * u + comaY * v) * square / (soft * Vector256.Sqrt(soft))) * table.At(u, v);
    }

    /// <summary>Adds the image of a source to a plane, within a window round it and a range of rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(float flux, Disc window, float[] plane, int width, (int From, int To) rows)
    {
        var (top, bottom) = window.Rows(rows.To);
        for (int row = Math.Max(top, rows.From); row < bottom; row++)
        {
            Vector256<float> dy = Vector256.Create((float)(row - window.Y));
            for (var (column, end) = window.Columns(row, width); column < end; column += Octet.Length)
                Octet.Add(plane, row * width + column, end - column, flux * At(Octet.From(column - window.X), dy));
        }
    }

    /// <summary>At eight offsets, the value and then its slope by each part of the pose.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WithSlopes(Vector256<float> dx, Vector256<float> dy, Span<Vector256<float>> terms)
    {
        Vector256<float> u = xx * dx + xy * dy, v = xy * dx + yy * dy, core = Vector256.Create(coreSquared), one = Vector256<float>.One;
        Vector256<float> plain = table.WithSlopes(u, v, out Vector256<float> alongU, out Vector256<float> alongV);
        Vector256<float> square = u * u + v * v, inverse = one / (square + core), cube = inverse * Vector256.Sqrt(inverse);
        Vector256<float> g = square * cube, lean = comaX * u + comaY * v, bend = lean * (core + core - square) * cube * inverse;
        Vector256<float> factor = area * (one + lean * g), scaled = area * plain, value = plain * factor;
        Vector256<float> byU = alongU * factor + scaled * (comaX * g + bend * u), byV = alongV * factor + scaled * (comaY * g + bend * v);
        Vector256<float> straight = byU * dx + byV * dy;
        terms[0] = value;
        terms[1 + Pose.X] = -(byU * xx + byV * xy);
        terms[1 + Pose.Y] = -(byU * xy + byV * yy);
        terms[1 + Pose.Width] = -2 * value - (byU * u + byV * v);
        terms[1 + Pose.Stretch] = shrink * (stretchShare * straight - byU * dx + byV * dy);
        terms[1 + Pose.Shear] = shrink * (shearShare * straight - byU * dy - byV * dx);
        terms[1 + Pose.ComaX] = scaled * g * u;
        terms[1 + Pose.ComaY] = scaled * g * v;
    }
}
