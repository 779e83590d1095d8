namespace Faint.Plugins;

/// <summary>What is known of the microscope that made a frame.</summary>
public sealed record Optics
{
    /// <summary>The objective's numerical aperture.</summary>
    public double? Aperture { get; init; }

    /// <summary>The refractive index of the immersion medium.</summary>
    public double? ImmersionIndex { get; init; }

    /// <summary>The emission wavelength of each channel, in nanometres, or none.</summary>
    public IReadOnlyList<double> Wavelengths { get; init; } = [];

    /// <summary>The exciting wavelength of each channel, in nanometres, or none.</summary>
    public IReadOnlyList<double> Excitations { get; init; } = [];

    /// <summary>How it acquires, in the words of OME's AcquisitionMode, such as "SpinningDiskConfocal".</summary>
    public string? Mode { get; init; }

    /// <summary>Whether it detects through a pinhole.</summary>
    public bool IsConfocal { get; init; }

    /// <summary>The diameter of the pinhole, in Airy units; the first channel's, where they differ.</summary>
    public double? Pinhole { get; init; }

    /// <summary>The distance between a spinning disk's pinholes, in their diameters.</summary>
    public double? PinholeSpacing { get; init; }

    /// <summary>A light sheet's full width at half maximum, in micrometres.</summary>
    public double? SheetThickness { get; init; }

    /// <summary>The numerical aperture of the beam that makes a light sheet.</summary>
    public double? SheetAperture { get; init; }

    /// <summary>The refractive index of the specimen or its mounting medium.</summary>
    public double? SampleIndex { get; init; }

    /// <summary>The objective's nominal magnification.</summary>
    public double? Magnification { get; init; }

    /// <summary>The objective's name.</summary>
    public string? Objective { get; init; }

    // One wavelength holds for any number of channels.
    internal Optics ForChannels(int count)
    {
        return this with { Wavelengths = Kept(Wavelengths), Excitations = Kept(Excitations) };

        IReadOnlyList<double> Kept(IReadOnlyList<double> values) => values.Count <= 1 || values.Count == count ? values : [];
    }
}
