namespace Faint.Imaging.Observing;

/// <summary>The planes that are restored together, and the group's place among all of them.</summary>
internal sealed record PlaneGroup(int Number, int[] Planes);

/// <summary>Divides a frame's planes into groups of one shape, whose values lie one plane after another.</summary>
internal sealed class PlaneGroups(FrameInfo info, int size, int stride)
{
    public Shape Shape { get; } = new(info.Width, info.Height, size);

    private int PlaneLength => info.Width * info.Height;

    public static PlaneGroups Apart(FrameInfo info) => new(info, 1, 1);

    /// <summary>Three channels go together; any other number stays apart.</summary>
    public static PlaneGroups Colours(FrameInfo info) => new(info, info.Channels == 3 ? 3 : 1, 1);

    /// <summary>The slices of each channel and time point go together.</summary>
    public static PlaneGroups Volumes(FrameInfo info) => new(info, info.Slices, info.Channels);

    /// <summary>At most this many groups, spread over the frame.</summary>
    public IEnumerable<PlaneGroup> Spread(int most) =>
        Enumerable.Range(0, most).Select(i => (int)((i + 0.5) * (info.Planes / size) / most)).Distinct().Select(Numbered);

    public PlaneGroup Holding(int plane) => Numbered(plane / (size * stride) * stride + plane % stride);

    public double Done(PlaneGroup group, double share) => (group.Number + share) * size / info.Planes;

    /// <summary>The group's values, from a function of each plane's index and of its place among them.</summary>
    public float[] Join(PlaneGroup group, Func<int, Range, float[]> plane)
    {
        if (size == 1)
            return plane(group.Planes[0], ..);
        var values = new float[Shape.Length];
        for (int i = 0; i < size; i++)
            plane(group.Planes[i], Place(i)).CopyTo(values, i * PlaneLength);
        return values;
    }

    /// <summary>A frame in which reading a plane computes its group. The group's other planes wait until they are read.</summary>
    public Frame Map(FrameInfo result, Func<PlaneGroup, float[]> compute)
    {
        Dictionary<int, float[]> waiting = [];
        return Frame.Lazy(result, index =>
        {
            if (waiting.Remove(index, out float[]? ready))
                return ready;
            PlaneGroup group = Holding(index);
            float[] values = compute(group);
            for (int i = 0; i < size; i++)
                waiting[group.Planes[i]] = size == 1 ? values : values[Place(i)];
            waiting.Remove(index, out ready);
            return ready!;
        });
    }

    private PlaneGroup Numbered(int number) =>
        new(number, [.. Enumerable.Range(0, size).Select(i => (number / stride * size + i) * stride + number % stride)]);

    private Range Place(int i) => (i * PlaneLength)..((i + 1) * PlaneLength);
}
