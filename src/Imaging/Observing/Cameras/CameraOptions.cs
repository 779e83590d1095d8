namespace Faint.Imaging.Cameras;

/// <summary>How a frame's pixels stand to the colour filters in front of them.</summary>
public enum Mosaic
{
    /// <summary>A Bayer mosaic if the header has a BAYERPAT card.</summary>
    Auto,

    /// <summary>A pattern of 2 by 2 colour sites, in any order.</summary>
    Bayer,

    /// <summary>All pixels see the same colour.</summary>
    None,
}

/// <summary>The parameters that describe a camera, for use as a <see cref="ParameterGroupAttribute"/>.</summary>
public sealed class CameraOptions
{
    internal static readonly string[] Flags = ["gain", "offset", "read-noise", "excess-noise", "variance", "mask", "saturation", "mosaic"];

    /// <summary>Electrons per ADU.</summary>
    [Parameter("The camera's gain. From the header, else estimated.", Unit = "electrons per ADU", Min = 1e-9, Max = 1e30)]
    public double? Gain { get; set; }

    /// <summary>In ADU.</summary>
    [Parameter(
        "The value of a pixel that no light reaches. From the header, else estimated. A frame's pattern is taken out of the result.", Unit = "ADU")]
    public FrameOrNumber? Offset { get; set; }

    /// <summary>In electrons.</summary>
    [Parameter("The standard deviation of the read noise. From the header, else estimated.", Unit = "electrons", Min = 0, Max = 1e4)]
    public double? ReadNoise { get; set; }

    /// <summary>The factor by which a multiplying register raises the photon noise.</summary>
    [Parameter("An EMCCD's excess noise factor, 1.41 at high gain. An estimated gain allows for it already.", Min = 1, Max = 3, Advanced = true)]
    public double ExcessNoise { get; set; } = 1;

    /// <summary>In ADU².</summary>
    [Parameter("Each pixel's variance, in place of the gain and offset. An extension named ERR is squared, and WHT or IVAR inverted.",
        Advanced = true)]
    public Frame? Variance { get; set; }

    /// <summary>Nonzero where a pixel is bad.</summary>
    [Parameter("A frame that is not zero at bad pixels, which get no weight and are filled in.", Advanced = true)]
    public Frame? Mask { get; set; }

    /// <summary>In ADU.</summary>
    [Parameter("The level from which pixels are saturated and get no weight. From the header, else found in the frame.", Unit = "ADU",
        Advanced = true)]
    public double? Saturation { get; set; }

    /// <summary>Whether the frame is raw from a colour camera.</summary>
    [Parameter("A Bayer mosaic's four colour sites are restored apart. auto goes by the BAYERPAT card.", Advanced = true)]
    public Mosaic Mosaic { get; set; }

    /// <summary>Settles one camera for the whole frame, and tells the context where each value came from.</summary>
    public Exposure Expose(Frame frame, FilterContext context) => new(this, frame, context);
}
