using Faint.Bregman.Operators;

namespace Faint.Imaging.Psfs;

/// <summary>A channel's wavelengths, in micrometres.</summary>
internal readonly record struct Dye(double Emission, double Excitation);

/// <summary>A microscope's PSF: how it lights the specimen, times how it detects, on the frame's voxels. Lengths are in micrometres.</summary>
/// <param name="Kind">The microscope.</param>
/// <param name="Lens">Its objective.</param>
/// <param name="Pixel">The width of a pixel.</param>
/// <param name="Spacing">How much deeper each slice lies than the one before.</param>
internal sealed record Instrument(Microscope Kind, Objective Lens, double Pixel, double Spacing)
{
    private const int Oversampling = 4, WidestFlatRadius = 48, DeepestReach = 127, MostVoxels = 24 << 20;

    // Each pinhole of a hexagonal pattern has an area of √3/2 spacings squared to itself, as a disc of this radius has.
    private const double CellRadius = 0.525;

    /// <summary>The diameter, in Airy units.</summary>
    public double Pinhole { get; init; }

    /// <summary>Between the pinholes of a spinning disk, in their diameters.</summary>
    public double PinholeSpacing { get; init; }

    /// <summary>A light sheet's full width at half maximum, for an exciting wavelength.</summary>
    public Func<double, double> Sheet { get; init; } = _ => 0;

    // Whether light from far out of focus reaches the detector.
    private bool HasHaze => Kind is Microscope.Widefield or Microscope.SpinningDisk;

    /// <summary>Those of a stack are all of one size, so that each channel leaves out the same share of its light.</summary>
    public Kernel[] Psfs(IReadOnlyList<Dye> dyes, FrameInfo frame, Workers workers)
    {
        int reach = frame.Slices == 1 ? 0 : Math.Clamp(dyes.Max(Reach), 1, Math.Min(frame.Slices - 1, DeepestReach));
        int widest = reach == 0 ? WidestFlatRadius : (int)Math.Sqrt(MostVoxels / (2 * reach + 1)) / 2;
        Dictionary<Dye, Kernel> made = dyes.Distinct().ToDictionary(
            dye => dye, dye => Psf(dye, Math.Clamp(reach == 0 ? Radius(dye) : dyes.Max(Radius), 3, widest), reach, workers));
        return [.. dyes.Select(dye => made[dye])];

        int Radius(Dye dye)
        {
            bool isScanned = Kind is Microscope.Confocal or Microscope.TwoPhoton;
            int rings = (int)((isScanned ? Math.Max(3, 1.5 * Pinhole) : 6) * Lens.Airy(Focused(dye)) / Pixel);
            int cone = isScanned ? 0 : (int)(reach * Math.Abs(Spacing) * Lens.Slope / Pixel);
            return Math.Min(rings + cone, Math.Max(rings, Math.Max(frame.Width, frame.Height) - 1));
        }
    }

    // The wavelength whose focus sets the PSF's size.
    private double Focused(Dye dye) => Kind == Microscope.TwoPhoton ? dye.Excitation : dye.Emission;

    private int Reach(Dye dye) => HasHaze ? DeepestReach : (int)(Kind switch
    {
        Microscope.LightSheet => 1.5 * Sheet(dye.Excitation),
        Microscope.Confocal => 2.5 * Math.Max(Pinhole, 1) * Lens.Axial(dye.Emission),
        _ => 2.5 * Lens.Axial(dye.Excitation),
    } / Math.Abs(Spacing));

    private Kernel Psf(Dye dye, int radius, int reach, Workers workers)
    {
        double airy = Lens.Airy(Focused(dye)), step = Math.Min(Pixel, airy / 2) / Oversampling, focus = Lens.Focus(Focused(dye));
        double pinhole = Kind is Microscope.Confocal or Microscope.SpinningDisk ? Pinhole * airy / step : 0;
        double cell = Kind == Microscope.SpinningDisk ? CellRadius * PinholeSpacing * 2 * pinhole : 0;
        int radii = (int)(1.5 * (radius + 1) * Pixel / step + Math.Max(pinhole, cell)) + 2;

        // With no aberration the PSF is the same on both sides of the focus.
        int first = Lens.Depth == 0 ? 0 : -reach;
        double[] places = [.. Enumerable.Range(first, reach - first + 1).Select(slice => focus - slice * Spacing)];
        double[][] seen = Kind == Microscope.TwoPhoton ? [] : Lens.Profiles(dye.Emission, places, step, radii, workers);
        double[][] lit = Kind is Microscope.Widefield or Microscope.LightSheet ? [] : Lens.Profiles(dye.Excitation, places, step, radii, workers);
        double power = Kind == Microscope.SpinningDisk ? RadialProfile.Total(lit[-first]) : 0;
        var octants = new float[places.Length][];
        workers.Each(places.Length, slice =>
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            octants[slice] = Octant([.. Enumerable.Range(0, radii).Select(r => Light(slice, r))], radius, Pixel / step);
        });
        return Kernel.Sample(radius, reach, (dx, dy, dz) =>
        {
            int far = Math.Max(Math.Abs(dx), Math.Abs(dy));
            return octants[first == 0 ? Math.Abs(dz) : dz + reach][far * (far + 1) / 2 + Math.Min(Math.Abs(dx), Math.Abs(dy))];
        });

        double Light(int slice, int r) => Kind switch
        {
            Microscope.Confocal => lit[slice][r] * RadialProfile.MeanInDisc(seen[slice], r, pinhole),
            Microscope.SpinningDisk => seen[slice][r] * (RadialProfile.MeanInDisc(lit[slice], r, pinhole) + CrossTalk(lit[slice], r)),
            Microscope.TwoPhoton => lit[slice][r] * lit[slice][r],
            Microscope.LightSheet => seen[slice][r] * Math.Pow(2, -4 * Math.Pow((slice + first) * Spacing / Sheet(dye.Excitation), 2)),
            _ => seen[slice][r],
        };

        // Light that leaves by another pinhole than it came through. Those are taken as spread evenly outside the first one's cell.
        double CrossTalk(double[] profile, int r) =>
            cell > 0 ? Math.Max(power / (Math.PI * cell * cell) - RadialProfile.MeanInDisc(profile, r, cell), 0) : 0;
    }

    // The pixels with 0 ≤ y ≤ x, each as the mean of nine places.
    private static float[] Octant(double[] profile, int radius, double stepsInPixel)
    {
        var pixels = new float[(radius + 1) * (radius + 2) / 2];
        for (int x = 0, i = 0; x <= radius; x++)
        {
            for (int y = 0; y <= x; y++, i++)
            {
                for (int place = 0; place < 9; place++)
                {
                    double across = x + (place % 3 - 1) / 3.0, down = y + (place / 3 - 1) / 3.0;
                    pixels[i] += (float)RadialProfile.At(profile, Math.Sqrt(across * across + down * down) * stepsInPixel);
                }
            }
        }

        return pixels;
    }
}
