using System.Globalization;
using Faint.Bregman.Operators;

namespace Faint.Imaging.Psfs;

/// <summary>The parameters of <c>--psf optics</c>. Those that are absent come from the frame's metadata.</summary>
[Heading("Microscope")]
[AppliesWhen(nameof(BlurOptions.Psf), PsfOptions.FromOptics)]
public sealed class OpticsOptions
{
    private const double WidestSpacing = 20;

    // A dye's excitation over its emission: by one photon, and by two.
    private const double UsualExcitation = 0.93, UsualTwoPhotonExcitation = 1.75;

    // A Gaussian beam's full width at half maximum at its waist, in wavelengths over its aperture: √(2 ln 2) / π.
    private const double WaistWidth = 0.3748;

    internal static readonly string[] Flags =
    [
        "aperture", "wavelength", "excitation", "immersion-index", "pixel-size", "slice-spacing", "microscope", "pinhole", "pinhole-spacing",
        "sheet-thickness", "sheet-aperture", "optics-model", "apodisation", "sample-index", "sample-depth", "slice-order",
    ];

    /// <summary>The numerical aperture.</summary>
    [Parameter("The objective's numerical aperture (NA). By default it comes from the file.", Min = 0.02, Max = 1.7)]
    public double? Aperture { get; set; }

    /// <summary>In nanometres.</summary>
    [Parameter("The emission wavelength, or one for each channel. By default it comes from the file.", Unit = "nm", Min = 200, Max = 2000)]
    public IReadOnlyList<int>? Wavelength { get; set; }

    /// <summary>In nanometres.</summary>
    [Parameter(
        "The excitation wavelength, or one for each channel. If the file has none, it is 0.93 times the emission wavelength, or 1.75 times "
        + "for `two-photon`.",
        Unit = "nm", Min = 200, Max = 2000, Advanced = true)]
    public IReadOnlyList<int>? Excitation { get; set; }

    /// <summary>Of the medium at the objective.</summary>
    [Parameter("The refractive index of the immersion medium. If the file has none, air, water or oil is chosen to suit the numerical aperture.",
        Min = 1, Max = 1.8, Advanced = true)]
    public double? ImmersionIndex { get; set; }

    /// <summary>In micrometres.</summary>
    [Parameter("The width of a pixel in the specimen. By default it comes from the file.", Unit = "um", Min = 0.001, Max = 100)]
    public double? PixelSize { get; set; }

    /// <summary>In micrometres.</summary>
    [Parameter("The distance between slices, or z step. By default it comes from the file.", Unit = "um", Min = 0.001, Max = 100)]
    public double? SliceSpacing { get; set; }

    /// <summary>The kind of microscope.</summary>
    [Parameter("The kind of microscope. If the file does not say, it is `widefield`.")]
    public Microscope? Microscope { get; set; }

    /// <summary>In Airy units.</summary>
    [Parameter("The diameter of the pinhole of a confocal or spinning-disk microscope.", Unit = "Airy units", Min = 0, Max = 5, Advanced = true)]
    public double Pinhole { get; set; } = 1;

    /// <summary>In their diameters.</summary>
    [Parameter("The distance between the pinholes of a spinning disk.", Unit = "diameters", Min = 2, Max = 30, Advanced = true)]
    public double PinholeSpacing { get; set; } = 5;

    /// <summary>In micrometres.</summary>
    [Parameter("The FWHM of a light sheet.", Unit = "um", Min = 0.1, Max = 100, Advanced = true)]
    public double? SheetThickness { get; set; }

    /// <summary>The numerical aperture.</summary>
    [Parameter("The numerical aperture of the Gaussian beam that makes a light sheet. Give this or the sheet's thickness.",
        Min = 0.005, Max = 1, Advanced = true)]
    public double? SheetAperture { get; set; }

    /// <summary>The theory of diffraction.</summary>
    [Parameter("The theory of diffraction. `auto` is `vectorial` above a numerical aperture of 1, and `scalar` otherwise.",
        Advanced = true, Formerly = "scalar")]
    public OpticsModel OpticsModel { get; set; }

    /// <summary>In factors of e. NaN is to fit it.</summary>
    [Parameter(
        "How far the amplitude falls towards the rim of the pupil, in factors of e. `auto` fits it to the haze of a wide-field stack. The "
        + "default is `auto` in a restoration, and 0 in other filters.",
        Min = -1, Max = 5, Forms = ["auto"], Advanced = true, Formerly = "0")]
    public double? Apodisation { get; set; }

    /// <summary>Of the specimen.</summary>
    [Parameter("The refractive index of the specimen, which matters below the coverslip.", Min = 1, Max = 1.8, Advanced = true)]
    public double SampleIndex { get; set; } = 1.33;

    /// <summary>In micrometres.</summary>
    [Parameter("The depth of the focus below the coverslip, which adds spherical aberration after Gibson and Lanni.",
        Unit = "um", Min = 0, Max = 200, Advanced = true)]
    public double SampleDepth { get; set; }

    /// <summary>Where later slices lie.</summary>
    [Parameter("Whether later slices lie deeper below the coverslip or shallower. It matters only with `--sample-depth`.",
        Advanced = true, Formerly = "shallower")]
    public SliceOrder SliceOrder { get; set; }

    /// <summary>A frame that is to be restored was blurred by these optics, and so can tell of them.</summary>
    internal Kernel[] Compute(Frame input, bool restores, FilterContext context)
    {
        FrameInfo frame = input.Info;
        double? scale = frame.PixelSize?.Unit switch { "um" => 1, "nm" => 1e-3, "mm" => 1e3, _ => null };
        double aperture = Need("aperture", Aperture, frame.Optics?.Aperture), pixel = Need("pixel-size", PixelSize, frame.PixelSize?.X * scale);
        double spacing = frame.Slices == 1 ? 0 : Need("slice-spacing", SliceSpacing, frame.PixelSize?.Z * scale);
        double index = ImmersionIndex ?? frame.Optics?.ImmersionIndex ?? (aperture < 0.96 ? 1 : aperture <= 1.27 ? 1.333 : 1.518);
        if (ImmersionIndex is null)
            context.Resolve("immersion-index", index, frame.Optics?.ImmersionIndex is null ? "assumed" : "metadata");
        if (aperture >= index)
            throw new BadInputException(
                $"an aperture of {aperture} needs an immersion index above it, not {index}; correct --aperture or --immersion-index");

        Microscope kind = Kind(frame.Optics, context);
        Dye[] dyes = Dyes(kind, frame, context);
        if (dyes.Max(dye => dye.Emission) / aperture / pixel is > 60 or < 0.2)
            throw new BadInputException(
                $"these optics do not suit pixels of {pixel:G3} um; check --pixel-size (um), --wavelength (nm) and --aperture");
        if (spacing > WidestSpacing)
            throw new BadInputException($"--psf optics takes slices up to {WidestSpacing} um apart, not {spacing:G3}; check --slice-spacing (um)");
        bool isVectorial = OpticsModel == OpticsModel.Auto ? aperture > 1 : OpticsModel == OpticsModel.Vectorial;
        if (OpticsModel == OpticsModel.Auto)
            context.Resolve("optics-model", isVectorial ? "vectorial" : "scalar", "from the aperture");
        var lens = new Objective(aperture, index, SampleIndex, SampleDepth, isVectorial);
        var instrument = new Instrument(kind, lens, pixel, SliceOrder == SliceOrder.Deeper ? spacing : -spacing)
        {
            Pinhole = Pinhole,
            PinholeSpacing = PinholeSpacing,
            Sheet = excitation => SheetThickness ?? WaistWidth * excitation / SheetAperture ?? double.PositiveInfinity,
        };
        if (kind == Psfs.Microscope.LightSheet && frame.Slices > 1 && SheetThickness is null == SheetAperture is null)
            throw new BadInputException("a light sheet's PSF needs its thickness; give one of --sheet-thickness (um) and --sheet-aperture");
        var workers = new Workers(context.Threads, context.Cancellation);
        double apodisation = Apodisation ?? (restores ? double.NaN : 0);
        if (double.IsNaN(apodisation))
        {
            apodisation = kind == Psfs.Microscope.Widefield ? ApodisationFit.Of(input, instrument, dyes, workers) : 0;
            context.Resolve("apodisation", apodisation, apodisation == 0 ? "default" : "fitted to the haze");
        }

        return (instrument with { Lens = lens with { Apodisation = apodisation } }).Psfs(dyes, frame, workers);

        double Need(string name, double? given, double? stored)
        {
            if (given is null && stored > 0)
                context.Resolve(name, stored.Value, "metadata");
            return given ?? (stored > 0
                ? stored.Value
                : throw new BadInputException($"--psf optics needs the {name}, which the file does not give; add --{name}"));
        }
    }

    private static string Listed(IEnumerable<double> wavelengths) =>
        string.Join(',', wavelengths.Select(value => value.ToString("F0", CultureInfo.InvariantCulture)));

    private Microscope Kind(Optics? stored, FilterContext context)
    {
        var (known, name) = stored switch
        {
            { Mode: "SpinningDiskConfocal" } => (Psfs.Microscope.SpinningDisk, "spinning-disk"),
            { Mode: "MultiPhotonMicroscopy" } => (Psfs.Microscope.TwoPhoton, "two-photon"),
            { Mode: "SPIM" } => (Psfs.Microscope.LightSheet, "light-sheet"),
            { IsConfocal: true } => (Psfs.Microscope.Confocal, "confocal"),
            _ => (Psfs.Microscope.Widefield, "widefield"),
        };
        if (Microscope is null)
            context.Resolve("microscope", name, known == Psfs.Microscope.Widefield ? "assumed" : "metadata");
        Microscope kind = Microscope ?? known;
        if (kind is not (Psfs.Microscope.Confocal or Psfs.Microscope.SpinningDisk))
            context.Ignore("on a microscope with no pinhole; add --microscope confocal or spinning-disk", "pinhole");
        if (kind != Psfs.Microscope.SpinningDisk)
            context.Ignore("without --microscope spinning-disk", "pinhole-spacing");
        if (kind != Psfs.Microscope.LightSheet)
            context.Ignore("without --microscope light-sheet", "sheet-thickness", "sheet-aperture");
        return kind;
    }

    private Dye[] Dyes(Microscope kind, FrameInfo frame, FilterContext context)
    {
        IReadOnlyList<double> emitted = Wavelength?.Select(value => (double)value).ToList() ?? frame.Optics?.Wavelengths ?? [];
        IReadOnlyList<double> exciting = Excitation?.Select(value => (double)value).ToList() ?? frame.Optics?.Excitations ?? [];
        bool isTwoPhoton = kind == Psfs.Microscope.TwoPhoton;
        if (isTwoPhoton && emitted.Count == 0 && exciting.Count > 0)
            emitted = [.. exciting.Select(value => value / UsualTwoPhotonExcitation)];
        else if (Wavelength is null && emitted.Count > 0)
            context.Resolve("wavelength", Listed(emitted), "metadata");
        Check(emitted, "wavelength");

        bool isExcitationFelt = kind != Psfs.Microscope.Widefield && (kind != Psfs.Microscope.LightSheet || SheetAperture is not null);
        string origin = exciting.Count > 0 ? "metadata" : "assumed";
        if (!isExcitationFelt)
            context.Ignore("where the light is not focused by the aperture that is given", "excitation");
        if (exciting.Count == 0 || !isExcitationFelt)
            exciting = [.. emitted.Select(value => value * (isTwoPhoton ? UsualTwoPhotonExcitation : UsualExcitation))];
        if (Excitation is null && isExcitationFelt)
            context.Resolve("excitation", Listed(exciting), origin);
        Check(exciting, "excitation");
        return [.. Enumerable.Range(0, Math.Max(emitted.Count, exciting.Count))
            .Select(i => new Dye(emitted[i % emitted.Count] / 1000, exciting[i % exciting.Count] / 1000))];

        void Check(IReadOnlyList<double> values, string flag)
        {
            if (values.Count != 1 && values.Count != frame.Channels)
                throw new BadInputException(
                    $"--psf optics has {values.Count} wavelengths for {frame.Channels} channels; give --{flag} one, or one for each");
        }
    }
}
