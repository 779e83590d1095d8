using Faint.Bregman.Geometries;
using Faint.Bregman.Numerics;
using Faint.Bregman.Operators;
using Faint.Imaging;
using Faint.Imaging.Psfs;

namespace Faint.Basics;

internal enum Noise
{
    Poisson,
    Euclidean,
    Burg,
    Shannon,
    None,
}

[Contribution("simulate", "Blurs a clean frame and adds Poisson or Bregman noise. The same seed gives the same noise.",
    Keywords = ["convolve", "degrade"], Example = "clean.fits --psf gaussian:3 --peak 100 -o noisy.fits", Category = Categories.Inspect)]
internal sealed class Simulate : Filter
{
    [Parameter("The point-spread function (PSF), with its FWHM in pixels. By default there is no blur.",
        Forms = [PsfOptions.Gaussian, PsfOptions.Moffat, PsfOptions.FromOptics])]
    [Heading(Headings.Psf)]
    public FrameOrText? Psf { get; set; }

    [ParameterGroup]
    public PsfOptions Details { get; } = new();

    [Parameter("What lies past the frame's edge. `open` repeats the edge pixels, and `periodic` takes the opposite edge.")]
    [Heading(Headings.Psf)]
    public Boundary Boundary { get; set; }

    [Parameter(
        "The kind of noise: `poisson` counts, or the Bregman noise of a geometry, which is Gaussian for `euclidean`, inverse gamma for `burg` "
        + "and gamma for `shannon`.")]
    public Noise Noise { get; set; }

    [Parameter("Scales the scene so that white has this many photons. By default its values are taken as photons.",
        Unit = "photons", Min = 1e-6, Max = 1e12)]
    public double? Peak { get; set; }

    [Parameter("The pixel value of white, for `--peak` and `--gamma`. The default is 255 for 8-bit files, and otherwise the brightest pixel.",
        Min = 1e-30)]
    public double? White { get; set; }

    [Parameter("The level γ of Bregman noise, on a scene that is scaled to a white of 1. A higher level means less noise.", Min = 2, Max = 1e9)]
    public double? Gamma { get; set; }

    [Parameter("The light that is added to every pixel after the blur.", Unit = "photons", Min = 0, Max = 1e12)]
    public double Sky { get; set; }

    [Parameter("The camera's gain.", Unit = "electrons per ADU", Min = 1e-9, Max = 1e12)]
    [Heading("Camera")]
    public double Gain { get; set; } = 1;

    [Parameter("The value of a pixel that no light reaches.", Unit = "ADU", Min = -1e12, Max = 1e12)]
    [Heading("Camera")]
    public double Offset { get; set; }

    [Parameter("The standard deviation of the read noise.", Unit = "electrons", Min = 0, Max = 1e4)]
    [Heading("Camera")]
    public double ReadNoise { get; set; }

    [Parameter("The seed of the noise.", Min = 0)]
    public int Seed { get; set; }

    public override Frame Apply(Frame input, FilterContext context)
    {
        Geometry? geometry = Noise switch
        {
            Noise.Euclidean => Geometry.Euclidean,
            Noise.Burg => Geometry.Burg,
            Noise.Shannon => Geometry.Shannon,
            _ => null,
        };
        if (geometry is null != Gamma is null)
            throw new BadInputException("--gamma and Bregman noise go together; give it with --noise euclidean, burg or shannon, or neither");
        if (ReadNoise > 0 && Noise != Noise.Poisson)
            throw new BadInputException("--read-noise belongs to a camera that counts photons; leave it out, or use --noise poisson");

        FrameInfo info = input.Info;
        if (Psf is null)
            context.Require(info.PlaneBytes(), info);
        Frame light = Psf is null ? input : new Blurring(Details.Resolve(Psf, input, context), Boundary, context).Apply(input);
        double white = Peak is null && Gamma is null ? 1 : White ?? FindWhite(input, context), top = Peak ?? white;
        NoiseModel? camera = Noise == Noise.Poisson ? new NoiseModel(Gain, Offset, ReadNoise) : null;
        return light.With(info with { Noise = camera, IntegerBits = Peak is null ? info.IntegerBits : null }).Map((plane, index) =>
        {
            Random random = Draws.Stream(Seed, index);
            for (int i = 0; i < plane.Length; i++)
                plane[i] = float.IsFinite(plane[i]) ? (float)(Draw(random, plane[i] * top / white + Sky) / Gain + Offset) : float.NaN;
            context.Progress((index + 1.0) / info.Planes);
            return plane;
        });

        double Draw(Random random, double mean) =>
            geometry is not null ? top * geometry.Sample(random, Noise == Noise.Euclidean ? mean / top : Math.Max(mean / top, 0), Gamma!.Value)
            : Noise == Noise.Poisson ? random.Photons(mean) + (ReadNoise > 0 ? ReadNoise * random.Gaussian() : 0)
            : mean;
    }

    private static double FindWhite(Frame input, FilterContext context)
    {
        double white = input.Info.IntegerBits == 8
            ? 255
            : Enumerable.Range(0, input.Info.Planes).Max(index => input.ReadPlane(index).Where(float.IsFinite).DefaultIfEmpty().Max());
        if (white <= 0)
            throw new BadInputException("the frame has no pixel above zero to take as white; pass --white");
        context.Resolve("white", white, input.Info.IntegerBits == 8 ? "8-bit file" : "brightest pixel");
        return white;
    }
}
