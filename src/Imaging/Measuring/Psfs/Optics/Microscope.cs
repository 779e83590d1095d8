namespace Faint.Imaging.Psfs;

/// <summary>How a microscope lights the specimen, and detects.</summary>
public enum Microscope
{
    /// <summary>With a camera, and all planes lit.</summary>
    Widefield,

    /// <summary>Through a pinhole, with a focused spot of light.</summary>
    Confocal,

    /// <summary>With a camera, through many pinholes at once.</summary>
    SpinningDisk,

    /// <summary>With a focused spot whose square excites the dye, and no pinhole.</summary>
    TwoPhoton,

    /// <summary>With a camera, and one plane lit from the side.</summary>
    LightSheet,
}

/// <summary>The theory of diffraction behind a computed PSF.</summary>
public enum OpticsModel
{
    /// <summary>Vectorial above an aperture of 1, and else scalar.</summary>
    Auto,

    /// <summary>Gibson and Lanni's, which leaves out polarisation.</summary>
    Scalar,

    /// <summary>Richards and Wolf's, for dyes that turn freely.</summary>
    Vectorial,
}

/// <summary>Where a stack's later slices lie.</summary>
public enum SliceOrder
{
    /// <summary>Further from the coverslip.</summary>
    Deeper,

    /// <summary>Nearer the coverslip.</summary>
    Shallower,
}
