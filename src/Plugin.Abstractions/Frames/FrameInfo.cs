namespace Faint.Plugins;

/// <summary>A frame's axes and metadata.</summary>
/// <param name="Width">Pixels in a row.</param>
/// <param name="Height">Rows in a plane.</param>
public sealed record FrameInfo(int Width, int Height)
{
    private readonly NoiseModel? noise;
    private readonly NoiseModel[] channelNoise = [];
    private readonly IReadOnlyList<ChannelDetail> channelDetails = [];
    private readonly IReadOnlyList<PlaneDetail> planeDetails = [];

    /// <summary>Colours or detection channels. Another number of them forgets what was known of each channel and each plane.</summary>
    public int Channels
    {
        get;
        init
        {
            if (channelNoise.Length > 0 && channelNoise.Length != value)
                Noise = null;
            if (field == value)
                return;
            field = value;
            planeDetails = [];
            channelDetails = channelDetails.Count == value ? channelDetails : [];
            ChannelNames = ChannelNames.Count == value ? ChannelNames : [];
            Optics = Optics?.ForChannels(value);
        }
    } = 1;

    /// <summary>Planes along z. Another number of them forgets <see cref="PlaneDetails"/>.</summary>
    public int Slices
    {
        get;
        init
        {
            planeDetails = field == value ? planeDetails : [];
            field = value;
        }
    } = 1;

    /// <summary>Time points. Another number of them forgets <see cref="PlaneDetails"/>.</summary>
    public int Frames
    {
        get;
        init
        {
            planeDetails = field == value ? planeDetails : [];
            field = value;
        }
    } = 1;

    /// <summary>The number of planes.</summary>
    public int Planes => checked(Channels * Slices * Frames);

    /// <summary>Whether the channels are the red, green and blue of a picture.</summary>
    public bool IsColour { get; init; }

    /// <summary>A name for each channel, or none.</summary>
    public IReadOnlyList<string> ChannelNames { get; init; } = [];

    /// <summary>The colour, display range and exposure of each channel, or none. A list of another length counts as none.</summary>
    public IReadOnlyList<ChannelDetail> ChannelDetails
    {
        get => channelDetails.Count == Channels ? channelDetails : [];
        init => channelDetails = value;
    }

    /// <summary>
    /// The label, time and stage position of each plane, or none. Set it after the axes, since a change of any axis forgets it. A
    /// list of another length counts as none. A filter that reorders planes reorders this too.
    /// </summary>
    public IReadOnlyList<PlaneDetail> PlaneDetails
    {
        get => planeDetails.Count == (double)Channels * Slices * Frames ? planeDetails : [];
        init => planeDetails = value;
    }

    /// <summary>What the file calls this image, such as the name of a scene or a well.</summary>
    public string? Title { get; init; }

    /// <summary>Free text that came with the image, such as ImageJ's Info.</summary>
    public string? Description { get; init; }

    /// <summary>When the acquisition began: in UTC if the file gives its time zone, and else as the file has it.</summary>
    public DateTime? Acquired { get; init; }

    /// <summary>Where the stage stood for the image as a whole.</summary>
    public StagePosition? Position { get; init; }

    /// <summary>The microscope that made the frame, if known.</summary>
    public Optics? Optics { get; init; }

    /// <summary>Which row comes first.</summary>
    public RowOrder RowOrder { get; init; }

    /// <summary>The order in which the user said that the file stores its planes: the letters c, z and t, fastest first.</summary>
    public string? StatedAxes { get; init; }

    /// <summary>The bits of a sample, if the file that the frame came from stored integers.</summary>
    public int? IntegerBits { get; init; }

    /// <summary>The spacing of pixels and planes, if known.</summary>
    public PixelSize? PixelSize { get; init; }

    /// <summary>
    /// The camera that recorded the frame, if known; the first channel's, where they differ. Setting another one gives it to
    /// every channel.
    /// </summary>
    public NoiseModel? Noise
    {
        get => noise;
        init
        {
            if (!ReferenceEquals(value, noise))
                channelNoise = [];
            noise = value;
        }
    }

    /// <summary>
    /// A camera for each channel, or none where <see cref="Noise"/> holds for all. Setting it also sets <see cref="Noise"/> to the
    /// first, unless the list is empty.
    /// </summary>
    public IReadOnlyList<NoiseModel> ChannelNoise
    {
        get => channelNoise.Length == Channels ? channelNoise : [];
        init
        {
            channelNoise = value.Any(camera => camera != value[0]) ? [.. value] : [];
            if (value.Count > 0)
                noise = value[0];
        }
    }

    /// <summary>The file's own metadata, in its order. A key may repeat.</summary>
    public IReadOnlyList<MetadataEntry> Metadata { get; init; } = [];

    /// <summary>What has been done to the frame, one step to an entry. The host adds to it.</summary>
    public IReadOnlyList<string> History { get; init; } = [];

    /// <summary>Whatever else the format that read the frame needs to write it back, such as a file's other extensions.</summary>
    public object? Source { get; init; }

    /// <summary>The camera of a channel, counted from 0, if known.</summary>
    public NoiseModel? NoiseOf(int channel) => ChannelNoise.Count > 0 ? ChannelNoise[channel] : Noise;

    /// <summary>Whether <see cref="Frame.InRowOrder"/> reverses the rows to give this order.</summary>
    public bool IsFlippedIn(RowOrder order) => order != RowOrder && order != RowOrder.Unstated && RowOrder != RowOrder.Unstated;

    /// <summary>The first value under a key, in any letter case, or null.</summary>
    public string? Find(string key) =>
        Metadata.FirstOrDefault(entry => string.Equals(entry.Key, key, StringComparison.OrdinalIgnoreCase))?.Value;
}

/// <summary>Where the first stored row is drawn.</summary>
public enum RowOrder
{
    /// <summary>At the top, as in TIFF and PNG.</summary>
    TopDown,

    /// <summary>At the bottom, as is usual in FITS.</summary>
    BottomUp,

    /// <summary>Not known, as of a bare array. It is drawn at the top, and matches any other frame row for row as stored.</summary>
    Unstated,
}

/// <summary>The distance between pixel centres.</summary>
/// <param name="X">Along a row.</param>
/// <param name="Y">Between rows.</param>
/// <param name="Unit">Such as "um".</param>
public sealed record PixelSize(double X, double Y, string Unit)
{
    /// <summary>Between slices, in the same unit.</summary>
    public double? Z { get; init; }

    /// <summary>Seconds between time points.</summary>
    public double? Interval { get; init; }
}

/// <summary>A camera that records offset + (photo-electrons + Gaussian read noise) / gain.</summary>
/// <param name="Gain">Electrons per ADU.</param>
/// <param name="Offset">The value of a pixel that no light reaches, in ADU.</param>
/// <param name="ReadNoise">The standard deviation of the read noise, in electrons.</param>
public sealed record NoiseModel(double Gain, double Offset, double ReadNoise);

/// <summary>One item of a file's metadata.</summary>
/// <param name="Key">Its name.</param>
/// <param name="Value">Its value as text, without quotes.</param>
public sealed record MetadataEntry(string Key, string Value)
{
    /// <summary>The item exactly as its format stored it, which that format writes back while it still says the same.</summary>
    public string? Original { get; init; }
}
