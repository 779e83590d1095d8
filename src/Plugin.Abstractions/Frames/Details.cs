namespace Faint.Plugins;

/// <summary>A colour on the screen.</summary>
/// <param name="Red">From 0 to 255.</param>
/// <param name="Green">From 0 to 255.</param>
/// <param name="Blue">From 0 to 255.</param>
public readonly record struct Rgb(byte Red, byte Green, byte Blue);

/// <summary>The values that are shown as the first and the last colour of a channel.</summary>
/// <param name="Low">In the frame's units.</param>
/// <param name="High">In the frame's units.</param>
public readonly record struct DisplayRange(double Low, double High);

/// <summary>Where the stage stood, in micrometres.</summary>
/// <param name="X">Null where the file does not say.</param>
/// <param name="Y">Null where the file does not say.</param>
/// <param name="Z">Null where the file does not say.</param>
public readonly record struct StagePosition(double? X, double? Y, double? Z);

/// <summary>How a channel was exposed, and how it is shown.</summary>
public sealed record ChannelDetail
{
    /// <summary>The colour of its brightest values, to which it rises from black. If none is set, the last of <see cref="Table"/>.</summary>
    public Rgb? Colour { get => field ?? (Table.Count > 0 ? Table[^1] : null); init; }

    /// <summary>Its whole lookup table, 256 colours from the lowest value to the highest, or none.</summary>
    public IReadOnlyList<Rgb> Table { get; init; } = [];

    /// <summary>The values at the two ends of its colours.</summary>
    public DisplayRange? Range { get; init; }

    /// <summary>In seconds.</summary>
    public double? Exposure { get; init; }
}

/// <summary>What is known of one plane.</summary>
public sealed record PlaneDetail
{
    /// <summary>Its label, as ImageJ shows above a slice.</summary>
    public string? Label { get; init; }

    /// <summary>Seconds since the acquisition began.</summary>
    public double? Time { get; init; }

    /// <summary>In seconds, where it is not just the channel's.</summary>
    public double? Exposure { get; init; }

    /// <summary>Where the stage stood, where that is not just <see cref="FrameInfo.Position"/>.</summary>
    public StagePosition? Position { get; init; }
}
