using System.Numerics;
using Faint.Bregman.Operators;

namespace Faint.Imaging.Psfs;

/// <summary>
/// The scalar PSF of Gibson and Lanni (1991), |∫ J₀(k r s) exp(i k OPD(s)) s ds|² over s from 0 to the aperture, with
/// OPD = z √(n_i² − s²) + depth · (√(n_s² − s²) − √(n_i² − s²)). Lengths are in micrometres.
/// </summary>
internal sealed record Objective(double Aperture, double ImmersionIndex, double SampleIndex, double Depth, double Pixel, double Spacing)
{
    // A dye's excitation is about this much shorter than its emission.
    private const double Excitation = 0.93;
    private const int PupilSteps = 200, Oversampling = 4, WidestRadius = 48, DeepestReach = 32;

    public Kernel Psf(double wavelength, int slices, double? pinhole, CancellationToken cancellation)
    {
        double airy = 0.61 * wavelength / Aperture, axial = wavelength / (ImmersionIndex - Root(ImmersionIndex, Aperture).Real);
        int reach = slices == 1 ? 0 : Math.Clamp((int)((pinhole is null ? 8 : 2.5) * axial / Spacing), 1, Math.Min(slices, DeepestReach));
        double cone = pinhole is null ? reach * Spacing * Aperture / Root(ImmersionIndex, Aperture).Real : 0;
        int radius = Math.Clamp((int)(((pinhole is null ? 6 : 3) * airy + cone) / Pixel), 3, WidestRadius);
        double step = Math.Min(Pixel, airy / 2) / Oversampling, extent = 1.5 * (radius + 1) * Pixel + (pinhole ?? 0) * airy;
        double[][] emitted = Bessels(wavelength, step, extent), lit = pinhole is null ? [] : Bessels(Excitation * wavelength, step, extent);

        // Below the coverslip the sharpest plane is not where the paraxial rays meet.
        double focus = Depth == 0
            ? 0
            : Enumerable.Range(-400, 801).Select(i => i * (Depth + axial) / 600).MaxBy(z => Profile(emitted[..1], wavelength, z)[0]);
        double[][] profiles = [.. Enumerable.Range(-reach, 2 * reach + 1).Select(slice =>
        {
            cancellation.ThrowIfCancellationRequested();
            double[] seen = Profile(emitted, wavelength, focus + slice * Spacing);
            return pinhole is double size
                ? [.. Profile(lit, Excitation * wavelength, focus + slice * Spacing)
                .Select((light, i) => light * Through(seen, i, size * airy / step))]
                : seen;
        })];
        return Kernel.Sample(radius, reach, (dx, dy, dz) => Enumerable.Range(0, 9).Average(i =>
            At(profiles[dz + reach], double.Hypot(dx + (i % 3 - 1) / 3.0, dy + (i / 3 - 1) / 3.0) * Pixel / step)));
    }

    // Imaginary past the critical angle, where light dies away with depth.
    private static Complex Root(double index, double s) => Complex.Sqrt(index * index - s * s);

    private static double At(double[] profile, double r) => r < profile.Length - 1 ? double.Lerp(profile[(int)r], profile[(int)r + 1], r % 1) : 0;

    // The mean over a disc, on points that a sunflower's seeds would take.
    private static double Through(double[] profile, double r, double radius) => Enumerable.Range(0, 80).Average(i =>
        At(profile, Complex.Abs(r + Complex.FromPolarCoordinates(radius * Math.Sqrt((i + 0.5) / 80), 2.399963 * i))));

    // J₀(x) is the mean of cos(x sin θ), and the midpoint rule gives that to rounding with a few more points than x/4.
    private double[][] Bessels(double wavelength, double step, double extent) => [.. Enumerable.Range(0, (int)(extent / step) + 2).Select(i =>
    {
        double top = Math.Tau / wavelength * Aperture * i * step;
        double[] sines = [.. Enumerable.Range(0, (int)(top / 3) + 8)];
        sines = Array.ConvertAll(sines, k => double.SinPi((k + 0.5) / (2 * sines.Length)));
        return Enumerable.Range(0, PupilSteps).Select(k => sines.Average(sine => Math.Cos(top * (k + 0.5) / PupilSteps * sine))).ToArray();
    })];

    private double[] Profile(double[][] bessels, double wavelength, double z)
    {
        Complex[] pupil = [.. Enumerable.Range(0, PupilSteps).Select(k => Aperture * (k + 0.5) / PupilSteps).Select(s =>
            s * Complex.Exp(Complex.ImaginaryOne * Math.Tau / wavelength * ((z - Depth) * Root(ImmersionIndex, s) + Depth * Root(SampleIndex, s))))];
        return Array.ConvertAll(bessels, row =>
        {
            Complex sum = 0;
            for (int k = 0; k < PupilSteps; k++)
                sum += row[k] * pupil[k];
            return sum.Real * sum.Real + sum.Imaginary * sum.Imaginary;
        });
    }
}
