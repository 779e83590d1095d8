namespace Faint.Formats.Tiff;

/// <summary>The order in which a file stores a frame's planes: the letter (C, Z or T) and length of each axis, slowest first.</summary>
/// <remarks>A letter may come twice, as when pages are channels and each also has several samples.</remarks>
internal sealed record PlaneOrder(IReadOnlyList<(char Letter, int Length)> Axes)
{
    public int Planes => Length('C') * Length('Z') * Length('T');

    /// <summary>Throws if there are too many planes.</summary>
    public static PlaneOrder Of(params IReadOnlyList<(char Letter, int Length)> axes)
    {
        Limits.CheckSize(1, 1, axes.Aggregate(1.0, (product, axis) => product * axis.Length));
        return new PlaneOrder(axes);
    }

    public int Length(char letter) => Axes.Where(axis => axis.Letter == letter).Aggregate(1, (product, axis) => product * axis.Length);

    /// <summary>Takes the description of one page.</summary>
    public FrameInfo Describe(FrameInfo page) => page with
    {
        Channels = Length('C'),
        Slices = Length('Z'),
        Frames = Length('T'),
        IsColour = page.IsColour && Length('C') == 3,
    };

    /// <summary>How many planes are stored before this one of the frame.</summary>
    public long Stored(int index)
    {
        var (volume, channel) = Math.DivRem(index, Length('C'));
        var (time, slice) = Math.DivRem(volume, Length('Z'));
        return Stored(channel, slice, time);
    }

    public long Stored(int channel, int slice, int time)
    {
        long stored = 0, stride = 1;
        foreach (var (letter, length) in Axes.Reverse())
        {
            ref int place = ref letter == 'C' ? ref channel : ref letter == 'Z' ? ref slice : ref time;
            stored += place % length * stride;
            place /= length;
            stride *= length;
        }

        return stored;
    }
}
