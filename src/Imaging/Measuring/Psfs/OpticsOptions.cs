using System.Globalization;
using Faint.Bregman.Operators;

namespace Faint.Imaging.Psfs;

/// <summary>How a microscope detects.</summary>
public enum Microscope
{
    /// <summary>With a camera, and all planes lit.</summary>
    Widefield,

    /// <summary>Through a pinhole, with a focused spot of light.</summary>
    Confocal,
}

/// <summary>The parameters of <c>--psf optics</c>. Those that are absent come from the frame's metadata.</summary>
public sealed class OpticsOptions
{
    private const string For = "For --psf optics: ";
    private const double WidestSpacing = 20;

    internal static readonly string[] Flags =
        ["aperture", "wavelength", "immersion-index", "pixel-size", "slice-spacing", "microscope", "pinhole", "sample-index", "sample-depth"];

    /// <summary>The numerical aperture.</summary>
    [Parameter(For + "the objective's numerical aperture.", Min = 0.02, Max = 1.7, Advanced = true)]
    public double? Aperture { get; set; }

    /// <summary>In nanometres.</summary>
    [Parameter(For + "the emission wavelength, or one for each channel.", Unit = "nm", Min = 200, Max = 2000, Advanced = true)]
    public IReadOnlyList<int>? Wavelength { get; set; }

    /// <summary>Of the medium at the objective.</summary>
    [Parameter(For + "the immersion's refractive index. Without metadata, air, water or oil by the aperture.", Min = 1, Max = 1.8, Advanced = true)]
    public double? ImmersionIndex { get; set; }

    /// <summary>In micrometres.</summary>
    [Parameter(For + "the width of a pixel in the specimen.", Unit = "um", Min = 0.001, Max = 100, Advanced = true)]
    public double? PixelSize { get; set; }

    /// <summary>In micrometres.</summary>
    [Parameter(For + "the distance between slices.", Unit = "um", Min = 0.001, Max = 100, Advanced = true)]
    public double? SliceSpacing { get; set; }

    /// <summary>Wide-field or confocal.</summary>
    [Parameter(For + "the kind of microscope. Without metadata, widefield.", Advanced = true)]
    public Microscope? Microscope { get; set; }

    /// <summary>In Airy units.</summary>
    [Parameter(For + "a confocal pinhole's diameter.", Unit = "Airy units", Min = 0, Max = 5, Advanced = true)]
    public double Pinhole { get; set; } = 1;

    /// <summary>Of the specimen.</summary>
    [Parameter(For + "the specimen's refractive index, which matters below the coverslip.", Min = 1, Max = 1.8, Advanced = true)]
    public double SampleIndex { get; set; } = 1.33;

    /// <summary>In micrometres.</summary>
    [Parameter(For + "the depth below the coverslip, for Gibson and Lanni's spherical aberration.", Unit = "um", Min = 0, Max = 200, Advanced = true)]
    public double SampleDepth { get; set; }

    internal Kernel[] Compute(FrameInfo frame, FilterContext context)
    {
        double? scale = frame.PixelSize?.Unit switch { "um" => 1, "nm" => 1e-3, "mm" => 1e3, _ => null };
        double aperture = Need("aperture", Aperture, frame.Optics?.Aperture), pixel = Need("pixel-size", PixelSize, frame.PixelSize?.X * scale);
        double spacing = frame.Slices == 1 ? 0 : Need("slice-spacing", SliceSpacing, frame.PixelSize?.Z * scale);
        double index = ImmersionIndex ?? frame.Optics?.ImmersionIndex ?? (aperture < 0.96 ? 1 : aperture <= 1.27 ? 1.333 : 1.518);
        if (ImmersionIndex is null)
            context.Resolve("immersion-index", index, frame.Optics?.ImmersionIndex is null ? "assumed" : "metadata");
        if (aperture >= index)
            throw new BadInputException(
                $"an aperture of {aperture} needs an immersion index above it, not {index}; correct --aperture or --immersion-index");

        IReadOnlyList<double> wavelengths = Wavelength?.Select(value => (double)value).ToList() ?? frame.Optics?.Wavelengths ?? [];
        if (wavelengths.Count != 1 && wavelengths.Count != frame.Channels)
            throw new BadInputException(
                $"--psf optics has {wavelengths.Count} wavelengths for {frame.Channels} channels; give --wavelength one, or one for each");
        if (Wavelength is null)
            context.Resolve("wavelength",
                string.Join(',', wavelengths.Select(value => value.ToString("F0", CultureInfo.InvariantCulture))), "metadata");
        bool confocal = (Microscope ?? (frame.Optics?.IsConfocal == true ? Psfs.Microscope.Confocal : default)) == Psfs.Microscope.Confocal;
        if (Microscope is null)
            context.Resolve("microscope", confocal ? "confocal" : "widefield", confocal ? "metadata" : "assumed");
        if (!confocal)
            context.Ignore("on a wide-field microscope; add --microscope confocal", "pinhole");
        if (wavelengths.Max() / 1000 / aperture / pixel is > 60 or < 0.2)
            throw new BadInputException(
                $"these optics do not suit pixels of {pixel:G3} um; check --pixel-size (um), --wavelength (nm) and --aperture");
        if (spacing > WidestSpacing)
            throw new BadInputException($"--psf optics takes slices up to {WidestSpacing} um apart, not {spacing:G3}; check --slice-spacing (um)");
        var lens = new Objective(aperture, index, SampleIndex, SampleDepth, pixel, spacing);
        return [.. wavelengths.Select(wavelength => lens.Psf(wavelength / 1000, frame.Slices, confocal ? Pinhole : null, context.Cancellation))];

        double Need(string name, double? given, double? stored)
        {
            if (given is null && stored > 0)
                context.Resolve(name, stored.Value, "metadata");
            return given ?? (stored > 0
                ? stored.Value
                : throw new BadInputException($"--psf optics needs the {name}, which the file does not give; add --{name}"));
        }
    }
}
