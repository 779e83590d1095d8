using Faint.Bregman.Operators;
using Faint.Imaging.Numerics;

namespace Faint.Imaging.Measuring.Points;

/// <summary>
/// The PSF of the bands that see the same stars: one plane, three colours, or the four sites of a mosaic. Each has a table, and all
/// share the way it changes over the field. Lengths are in the bands' own pixels.
/// </summary>
internal sealed record FieldPsf(IReadOnlyList<PsfTable> Tables, ShapeField Field, bool IsMosaic)
{
    /// <summary>How far a point's own shape may stray from the field's, as a standard deviation.</summary>
    public Pose Scatter { get; init; } = Pose.PointScatter;

    public int Bands => Tables.Count;

    /// <summary>The distance between a band's pixels, in those of the frame.</summary>
    public int Pitch => IsMosaic ? 2 : 1;

    public Pose Middle => Field.At((Field.Plane.Width - 1) / 2.0, (Field.Plane.Height - 1) / 2.0);

    /// <summary>In the middle of the field.</summary>
    public double Fwhm => FwhmOf(Middle);

    /// <summary>Where a band's first pixel lies.</summary>
    public (double X, double Y) Origin(int band) => IsMosaic ? (band % 2 / 2.0, band / 2 / 2.0) : default;

    public double FwhmOf(in Pose pose)
    {
        double sum = 0;
        for (int band = 0; band < Bands; band++)
            sum += Tables[band].Fwhm;
        return sum / Bands * Math.Exp(pose[Pose.Width]);
    }

    /// <summary>The radius past which a source's light stays under this many counts.</summary>
    public double Reach(int band, in Pose pose, double flux, double counts) =>
        Tables[band].Reach(counts * Math.Exp(2 * pose[Pose.Width]) / Math.Max(Math.Abs(flux), 1e-30)) * pose.Extent;

    /// <summary>The sum of the squares of a star's image, which one over the noise's effective area is, for a Gaussian of its width.</summary>
    public double Sharpness(in Pose pose) => 1 / (4 * Math.PI * Math.Pow(FwhmOf(pose) / GaussianFilter.FwhmPerSigma, 2));

    /// <summary>A band's PSF at a pose's shape, on a grid that is so many times finer than the band's.</summary>
    public Kernel KernelOf(int band, Pose pose, int zoom = 1)
    {
        var image = new StarImage(Tables[band], pose);
        int radius = (int)Math.Ceiling(zoom * Tables[band].Radius * Math.Exp(Middle[Pose.Width]));
        return Kernel.Sample(radius, (dx, dy) => Math.Max(image.At((float)dx / zoom, (float)dy / zoom), 0));
    }

    /// <summary>The shapes at the centres of a grid of cells over the field, row by row.</summary>
    public Pose[] Grid(int cells) => [..
        from row in Enumerable.Range(0, cells)
        from column in Enumerable.Range(0, cells)
        select Field.At((column + 0.5) * Field.Plane.Width / cells - 0.5, (row + 0.5) * Field.Plane.Height / cells - 0.5)];
}
