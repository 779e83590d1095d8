namespace Faint.Imaging.Cameras;

/// <summary>How a frame's pixels stand to the colour filters in front of them.</summary>
public enum Mosaic
{
    /// <summary>A Bayer mosaic if the pixels show one, or if the header has a BAYERPAT card that they do not refute.</summary>
    Auto,

    /// <summary>A pattern of 2 by 2 colour sites, in any order.</summary>
    Bayer,

    /// <summary>All pixels see the same colour.</summary>
    None,
}

/// <summary>The parameters that describe a camera, for use as a <see cref="ParameterGroupAttribute"/>.</summary>
[Heading("Camera")]
public sealed class CameraOptions
{
    internal static readonly string[] Flags =
        ["gain", "offset", "read-noise", "excess-noise", "variance", "mask", "mask-bits", "exposure", "saturation", "mosaic"];

    /// <summary>Electrons per ADU.</summary>
    [Parameter("The camera's gain. By default it comes from the header, or is estimated from the frame.",
        Unit = "electrons per ADU", Min = 1e-9, Max = 1e30, PerChannel = nameof(Gains))]
    public double? Gain { get; set; }

    /// <summary>A gain for each channel, or none where <see cref="Gain"/> holds for all.</summary>
    public IReadOnlyList<double> Gains { get => field ?? []; set; }

    /// <summary>In ADU.</summary>
    [Parameter(
        "The camera's offset, or bias: the value of a pixel that no light reaches. By default it comes from the header, or is estimated from "
        + "the frame. If it is an image, its fixed pattern is taken out of the result.",
        Unit = "ADU", PerChannel = nameof(Offsets))]
    public FrameOrNumber? Offset { get; set; }

    /// <summary>An offset for each channel, or none where <see cref="Offset"/> holds for all.</summary>
    public IReadOnlyList<double> Offsets { get => field ?? []; set; }

    /// <summary>In electrons.</summary>
    [Parameter("The camera's read noise, as a standard deviation. By default it comes from the header, or is estimated from the frame.",
        Unit = "electrons", Min = 0, Max = 1e4, PerChannel = nameof(ReadNoises))]
    public double? ReadNoise { get; set; }

    /// <summary>A read noise for each channel, or none where <see cref="ReadNoise"/> holds for all.</summary>
    public IReadOnlyList<double> ReadNoises { get => field ?? []; set; }

    /// <summary>The factor by which a multiplying register raises the photon noise.</summary>
    [Parameter("The excess noise factor of an EMCCD, which is 1.41 at high gain. An estimated gain allows for it already.",
        Min = 1, Max = 3, Advanced = true)]
    public double ExcessNoise { get; set; } = 1;

    /// <summary>In ADU².</summary>
    [Parameter(
        "A map of each pixel's variance, error or weight, in place of the gain and offset. Which of the three it is follows from its name and "
        + "from the frame's noise.",
        Advanced = true)]
    public Frame? Variance { get; set; }

    /// <summary>Nonzero where a pixel is bad.</summary>
    [Parameter("A bad-pixel mask. Pixels where it is not zero get no weight, and are filled in.")]
    [Heading(Headings.BadPixels)]
    public Frame? Mask { get; set; }

    /// <summary>The sum of the bits that mark a bad pixel.</summary>
    [Parameter(
        "The sum of the mask's bits that mark a bad pixel. The default is 513 for JWST's `DQ`, the pipeline's serious flags for HST's, and "
        + "otherwise all bits.",
        Min = 1, Max = uint.MaxValue, Advanced = true)]
    [Heading(Headings.BadPixels)]
    [AppliesWhen(nameof(Mask))]
    public double? MaskBits { get; set; }

    /// <summary>1 at a normal exposure.</summary>
    [Parameter("A flat field or exposure map: each pixel's relative sensitivity. The result is as at an exposure of 1.", Advanced = true)]
    public Frame? Exposure { get; set; }

    /// <summary>In ADU.</summary>
    [Parameter("The level from which pixels count as saturated and get no weight. By default it comes from the header, or is found in the frame.",
        Unit = "ADU", Advanced = true)]
    [Heading(Headings.BadPixels)]
    public double? Saturation { get; set; }

    /// <summary>Whether the frame is raw from a colour camera.</summary>
    [Parameter(
        "Whether the frame is a Bayer mosaic, whose four colour sites are restored separately. `auto` judges by the pixels and the `BAYERPAT` "
        + "card.",
        Advanced = true)]
    public Mosaic Mosaic { get; set; }

    /// <summary>Settles a camera for each channel, and tells the context where each value came from.</summary>
    public Exposure Expose(Frame frame, FilterContext context) => Expose(frame, context, inColour: false);

    internal static double? Own(double? forAll, IReadOnlyList<double> each, int channel) => each.Count > 0 ? each[channel] : forAll;

    internal Exposure Expose(Frame frame, FilterContext context, bool inColour) =>
        new(this, frame, context, frame.Info is { IsColour: true, IntegerBits: 8 } || (inColour && frame.Info.Channels == 3));

    internal bool HasValuesForEach(int channels)
    {
        (string Flag, int Count)[] lists = [("gain", Gains.Count), ("offset", Offsets.Count), ("read-noise", ReadNoises.Count)];
        foreach (var (flag, count) in lists.Where(list => list.Count > 0 && list.Count != channels))
        {
            throw new BadInputException(channels == 1
                ? $"--{flag} cannot be {count} values for a frame of one channel; give one number, with a point as in 1.5"
                : $"--{flag} has {count} values and the frame {channels} channels; give one, or one for each");
        }

        return lists.Any(list => list.Count > 0);
    }

    internal Frame? BadPixels(FrameInfo frame, FilterContext context)
    {
        if (MaskBits is double bits && !double.IsInteger(bits))
            throw new BadInputException($"--mask-bits {bits} is no sum of bits; give a whole number, such as 513 for 1 and 512");
        return Mask is null ? null : QualityFlags.BadPixels(Mask, (long?)MaskBits, frame, context);
    }
}
