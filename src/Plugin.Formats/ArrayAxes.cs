namespace Faint.Formats;

/// <summary>The axes of an array in the order stored, slowest first. Each has one of the letters T, Z, C, Y and X.</summary>
internal sealed record ArrayAxes(string Letters, IReadOnlyList<long> Lengths)
{
    /// <summary>The order of a frame's own planes and pixels.</summary>
    public const string FrameOrder = "TZCYX";

    /// <summary>A frame's lengths along these axes.</summary>
    public static ArrayAxes Of(FrameInfo info, string letters) => new(letters, [.. letters.Select(letter => (long)LengthOf(info, letter))]);

    public static int LengthOf(FrameInfo info, char letter) =>
        letter switch { 'T' => info.Frames, 'Z' => info.Slices, 'C' => info.Channels, 'Y' => info.Height, _ => info.Width };

    /// <summary>A plane's place along T, Z or C.</summary>
    public static int PlaceOf(FrameInfo info, int plane, char letter) => letter switch
    {
        'T' => plane / info.Channels / info.Slices,
        'Z' => plane / info.Channels % info.Slices,
        'C' => plane % info.Channels,
        _ => 0,
    };

    /// <summary>An axis that the array lacks has a length of 1.</summary>
    public long Length(char letter) => Letters.IndexOf(letter, StringComparison.Ordinal) is >= 0 and var axis ? Lengths[axis] : 1;

    /// <summary>The number of values from one place along an axis to the next.</summary>
    public long Stride(char letter) =>
        Lengths.Skip(Letters.IndexOf(letter, StringComparison.Ordinal) + 1).Aggregate(1L, (product, length) => product * length);

    /// <summary>The number of values before a plane's first.</summary>
    public long Offset(FrameInfo info, int plane) => Letters.Sum(letter => PlaceOf(info, plane, letter) * Stride(letter));

    /// <summary>The frame that such an array is, once it is known to be within the limits.</summary>
    public FrameInfo Describe()
    {
        Limits.CheckSize(Length('X'), Length('Y'), (double)Length('C') * Length('Z') * Length('T'));
        var plane = new FrameInfo((int)Length('X'), (int)Length('Y'));
        return plane with { Channels = (int)Length('C'), Slices = (int)Length('Z'), Frames = (int)Length('T') };
    }
}
