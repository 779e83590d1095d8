using System.Numerics;
using Faint.Bregman.Numerics;
using TensorPrimitives = System.Numerics.Tensors.TensorPrimitives;

namespace Faint.Imaging.Psfs;

/// <summary>
/// The light near an objective's focus. The scalar model is Gibson and Lanni's (1991), |∫ J₀(k r s) exp(i k OPD(s)) s ds|² over s from
/// 0 to the aperture, with OPD = z √(n_i² − s²) + depth · (√(n_s² − s²) − √(n_i² − s²)). The vectorial one is Richards and Wolf's
/// (1959), |I₀|² + 2|I₁|² + |I₂|², with the same OPD and Fresnel's transmission into the specimen. Lengths are in micrometres.
/// </summary>
internal sealed record Objective(double Aperture, double ImmersionIndex, double SampleIndex, double Depth, bool IsVectorial)
{
    // The phase may turn so many radians in a step over the pupil. Below the coverslip it has a kink at the critical angle.
    private const double Turn = 1.5;
    private const int FewestSteps = 200, StepsWithKink = 2000, MostSteps = 8000;

    /// <summary>The amplitude falls by this many factors of e at the pupil's rim, as a power of the ray's cosine.</summary>
    public double Apodisation { get; init; }

    /// <summary>The apodisation that gives this model the pupil of an aplanatic objective that loses no light.</summary>
    public double Aplanatic => IsVectorial ? 0 : Math.Log(Cosine(Aperture)) / 2;

    /// <summary>The tangent of the steepest ray.</summary>
    public double Slope => Aperture / Root(ImmersionIndex, Aperture).Real;

    /// <summary>The radius of the first dark ring.</summary>
    public double Airy(double wavelength) => 0.61 * wavelength / Aperture;

    /// <summary>The distance along the axis to the first dark point.</summary>
    public double Axial(double wavelength) => wavelength / (ImmersionIndex - Root(ImmersionIndex, Aperture).Real);

    /// <summary>The z of the sharpest plane, which below the coverslip is not where the paraxial rays meet.</summary>
    public double Focus(double wavelength)
    {
        if (Depth == 0)
            return 0;
        double[] places = [.. Enumerable.Range(-400, 801).Select(i => i * (Depth + Axial(wavelength)) / 600)];
        return places.Zip(Profiles(wavelength, places, 1, 1, Workers.One)).MaxBy(item => item.Second[0]).First;
    }

    /// <summary>For each z, which falls as the focus goes deeper, the intensity at so many radii that are a step apart.</summary>
    public double[][] Profiles(double wavelength, double[] places, double step, int radii, Workers workers)
    {
        double k = Math.Tau / wavelength, path = radii * step + (places.Max(Math.Abs) + Depth) * Slope;
        int steps = Math.Clamp((int)(k * Aperture * path / Turn), Depth > 0 ? StepsWithKink : FewestSteps, MostSteps);
        double[] rays = [.. Enumerable.Range(0, steps).Select(i => Aperture * (i + 0.5) / steps)];
        double[][] profiles = Array.ConvertAll(places, _ => new double[radii]);
        for (int order = 0; order < (IsVectorial ? 3 : 1); order++)
        {
            Complex[] amplitudes = Array.ConvertAll(rays, s =>
                Amplitude(order, s) / steps * Math.Exp(-Apodisation * Math.Log(Cosine(s)) / Math.Log(Cosine(Aperture))));
            (float[] Real, float[] Imaginary)[] pupils = Array.ConvertAll(places, z =>
            {
                Complex[] waves = [.. rays.Select((s, i) => amplitudes[i] * Complex.Exp(Complex.ImaginaryOne * k * PathDifference(z, s)))];
                return (Array.ConvertAll(waves, wave => (float)wave.Real), Array.ConvertAll(waves, wave => (float)wave.Imaginary));
            });
            workers.Each(radii, radius =>
            {
                workers.Cancellation.ThrowIfCancellationRequested();
                float[] bessels = Array.ConvertAll(rays, s => (float)Bessel.J(order, k * s * radius * step));
                foreach (var (place, (real, imaginary)) in pupils.Index())
                {
                    double x = TensorPrimitives.Dot(bessels, real), y = TensorPrimitives.Dot(bessels, imaginary);
                    profiles[place][radius] += (order == 1 ? 2 : 1) * (x * x + y * y);
                }
            });
        }

        return profiles;
    }

    // Imaginary past the critical angle, where light dies away with depth.
    private static Complex Root(double index, double s) => Complex.Sqrt(index * index - s * s);

    private double Cosine(double s) => Root(ImmersionIndex, s).Real / ImmersionIndex;

    private Complex PathDifference(double z, double s) => (z - Depth) * Root(ImmersionIndex, s) + Depth * Root(SampleIndex, s);

    // Without a depth the specimen is taken to match the immersion.
    private Complex Amplitude(int order, double s)
    {
        if (!IsVectorial)
            return s;
        double inside = Depth > 0 ? SampleIndex : ImmersionIndex, cosine = Cosine(s);
        Complex refracted = Root(inside, s) / inside;
        Complex across = 2 * ImmersionIndex * cosine / (ImmersionIndex * cosine + inside * refracted);
        Complex along = 2 * ImmersionIndex * cosine / (inside * cosine + ImmersionIndex * refracted);
        return s / Math.Sqrt(cosine) * (order == 0 ? across + along * refracted : order == 1 ? along * s / inside : across - along * refracted);
    }
}
