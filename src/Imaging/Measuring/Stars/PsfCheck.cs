using Faint.Imaging.Measuring.Points;

namespace Faint.Imaging.Measuring.Stars;

/// <summary>Holds a PSF against the frame's stars, since deblurring makes needles or rings of stars that do not have its shape.</summary>
internal static class PsfCheck
{
    // The logarithm by which a long or short axis may be off: before a warning, and before the sources are no longer taken for stars.
    private const double Tolerance = 0.12, Furthest = 0.2;

    // This share of the stars may be further off.
    private const double Share = 0.1;
    private const int FewestStars = 6, BlocksAcross = 3;

    /// <summary>A PSF that was given, as the points are to be fitted with it: a guess that is nearly right takes the stars' own width.</summary>
    public static FieldPsf ForPoints(IReadOnlyList<Observation> bands, FieldPsf given, Workers workers, RunContext context)
    {
        StellarLocus? locus = StellarLocus.Find(given, StarSurvey.Usual.Take(bands, given, BlocksAcross, workers));
        if (locus is not { IsConvincing: true, Stars.Count: >= FewestStars })
            return given;
        ShapeField seen = locus.BestField(given.Field.Plane);
        double off = Compare(locus.Stars, seen, given, "if they are stars or beads, give --psf stars", context);
        return off > given.Scatter[Pose.Width] && off < Furthest ? given with { Field = seen, Scatter = locus.Scatter(seen) } : given;
    }

    /// <summary>Returns the logarithm by which the stars' axes are off, and warns if it is much.</summary>
    public static double Compare(IReadOnlyList<ShapeSample> stars, ShapeField seen, FieldPsf used, string cure, RunContext context)
    {
        var (wider, longer) = stars.Select(star => (Own: seen.At(star.Pose), Used: used.Field.At(star.Pose)))
            .Select(shape => (Wider: shape.Own[Pose.Width] - shape.Used[Pose.Width], Longer: shape.Own.EllipticityFrom(shape.Used)))
            .OrderByDescending(off => Math.Abs(off.Wider) + off.Longer).ElementAt((int)(Share * stars.Count));
        string how = longer > Math.Abs(wider) / 2 ? $"{Math.Exp(2 * longer) - 1:0%} more elongated"
            : $"{Math.Abs(Math.Exp(wider) - 1):0%} {(wider > 0 ? "wider" : "narrower")}";
        string where = seen.Order > 0 ? "in parts of the field " : "";
        if (Math.Abs(wider) + longer > Tolerance)
            context.Warn($"{where}the sharpest sources are {how} than the PSF, which spoils shapes; {cure}");
        return Math.Abs(wider) + longer;
    }
}
