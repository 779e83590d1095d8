using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Faint.Imaging.Measuring.Points;

/// <summary>
/// The image of a source of unit flux: det M · T(q) · (1 + k·q g(|q|)), with q = M d at an offset d. The matrix M undoes the
/// pose's width and ellipticity. The coma k brightens one side and dims the other, by a share that starts as the cube of the
/// radius and tends to |k|. Neither changes the flux.
/// </summary>
internal readonly struct StarImage
{
    /// <summary>The lanes of <see cref="WithSlopes"/>: the value, and then its slope by each part of the pose.</summary>
    public const int Lanes = 1 + Pose.Length;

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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float At(float dx, float dy)
    {
        var (u, v) = Undistort(dx, dy);
        return table.At(u, v) * Factor(u, v);
    }

    /// <summary>Adds the image of a source to a plane, within a window round it and a range of rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(float flux, Disc window, float[] plane, int width, (int From, int To) rows)
    {
        var (top, bottom) = window.Rows(rows.To);
        for (int row = Math.Max(top, rows.From); row < bottom; row++)
        {
            for (var (column, end) = window.Columns(row, width); column < end; column++)
                plane[row * width + column] += flux * At((float)(column - window.X), (float)(row - window.Y));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<float> WithSlopes(float dx, float dy)
    {
        var (u, v) = Undistort(dx, dy);
        var (plain, alongU, alongV) = table.WithSlopes(u, v);
        float square = u * u + v * v, inverse = 1 / (square + coreSquared), cube = inverse * MathF.Sqrt(inverse);
        float g = square * cube, lean = comaX * u + comaY * v, bend = lean * (2 * coreSquared - square) * cube * inverse;
        float factor = area * (1 + lean * g), scaled = area * plain, value = plain * factor;
        float byU = alongU * factor + scaled * (comaX * g + bend * u), byV = alongV * factor + scaled * (comaY * g + bend * v);
        float straight = byU * dx + byV * dy;
        return Vector256.Create(
            value,
            -(byU * xx + byV * xy),
            -(byU * xy + byV * yy),
            -2 * value - (byU * u + byV * v),
            shrink * (stretchShare * straight - byU * dx + byV * dy),
            shrink * (shearShare * straight - byU * dy - byV * dx),
            scaled * g * u,
            scaled * g * v);
    }
}
