using Faint.Imaging.Measuring.Points;

namespace Faint.Imaging.Measuring.Stars;

/// <summary>A PSF that was measured from stars.</summary>
/// <param name="Psf">With the field that suits the stars best.</param>
/// <param name="Stars">Those that it was measured from.</param>
internal sealed record StarPsf(FieldPsf Psf, List<ShapeSample> Stars)
{
    /// <summary>Under this significance a star's shape is hardly measured.</summary>
    public const double FaintStar = 25;

    /// <summary>The same PSF with a field of this order, or of the highest under it that the stars can settle.</summary>
    public FieldPsf OfOrder(int order) =>
        Psf with { Field = ShapeField.Fit(Psf.Field.Plane, StellarLocus.Supported(order, Stars.Count), Stars).Field };
}
