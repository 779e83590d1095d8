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
}
