namespace Faint.Plugins;

/// <summary>Returns a new array with some rows of a plane.</summary>
/// <param name="index">The plane.</param>
/// <param name="first">The first row, as stored.</param>
/// <param name="count">The number of rows.</param>
public delegate float[] RowReader(int index, int first, int count);

/// <summary>
/// An image, stack or series, as float32 in its file's physical units. NaN marks a missing pixel. Planes are numbered with the
/// channel changing fastest, then z, then time, and may be read or computed only when they are asked for.
/// </summary>
public sealed class Frame
{
    private readonly Func<int, float[]> read;
    private readonly Func<int, long[]?>? readIntegers;
    private readonly RowReader? readRows;

    private Frame(FrameInfo info, Func<int, float[]> read, Func<int, long[]?>? readIntegers = null, RowReader? readRows = null)
    {
        Info = info;
        this.read = read;
        this.readIntegers = readIntegers;
        this.readRows = readRows;
    }

    /// <summary>Everything but the pixels.</summary>
    public FrameInfo Info { get; }

    /// <summary>A frame that calls <paramref name="read"/>, which must return a new array, each time that a plane is wanted.</summary>
    public static Frame Lazy(FrameInfo info, Func<int, float[]> read) => new(info, read);

    /// <summary>A frame of planes in memory.</summary>
    public static Frame Of(FrameInfo info, params IReadOnlyList<float[]> planes)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(planes.Count, info.Planes);
        return new Frame(info, index => (float[])planes[index].Clone())
            .WithRows((index, first, count) => planes[index][(first * info.Width)..((first + count) * info.Width)]);
    }

    /// <summary>One plane, row by row in the order of <see cref="FrameInfo.RowOrder"/>. The caller may change the array.</summary>
    public float[] ReadPlane(int index)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Info.Planes, nameof(index));
        float[] plane = read(index);
        return plane.Length == Info.Width * Info.Height
            ? plane
            : throw new InvalidOperationException($"Plane {index} has {plane.Length} pixels, not {Info.Width} x {Info.Height}.");
    }

    /// <summary>Some rows of a plane. A frame that has no source of rows reads the whole plane for them. The caller may change the array.</summary>
    public float[] ReadRows(int index, int first, int count)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Info.Planes, nameof(index));
        ArgumentOutOfRangeException.ThrowIfNegative(first);
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)count, (uint)Math.Max(Info.Height - first, 0), nameof(count));
        return count == Info.Height ? ReadPlane(index)
            : readRows?.Invoke(index, first, count) ?? ReadPlane(index)[(first * Info.Width)..((first + count) * Info.Width)];
    }

    /// <summary>Whether <see cref="ReadRows"/> costs only as much as the rows that it returns.</summary>
    public bool HasRows => readRows is not null;

    /// <summary>The same frame, with a source for <see cref="ReadRows"/> or with none. <see cref="Map"/> drops it.</summary>
    public Frame WithRows(RowReader? read) => new(Info, this.read, readIntegers, read);

    /// <summary>
    /// The exact values of a plane of integers, such as bit flags, of which float32 may have rounded some. Null where
    /// <see cref="ReadPlane"/> gives all that is known. The caller may change the array.
    /// </summary>
    public long[]? ReadIntegers(int index)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Info.Planes, nameof(index));
        return readIntegers?.Invoke(index);
    }

    /// <summary>The same frame, with a source for <see cref="ReadIntegers"/> that returns a new array or null. <see cref="Map"/> drops it.</summary>
    public Frame WithIntegers(Func<int, long[]?> read) => new(Info, this.read, read, readRows);

    /// <summary>A frame whose planes are computed from these, and from their index, when they are read.</summary>
    public Frame Map(Func<float[], int, float[]> change) => new(Info, index => change(ReadPlane(index), index));

    /// <summary>The same planes under another description.</summary>
    public Frame With(FrameInfo info) => new(info, ReadPlane, readIntegers, info.Width == Info.Width ? readRows : null);

    /// <summary>Consecutive planes as frames of their own, each with this description.</summary>
    public IReadOnlyList<Frame> Split(FrameInfo part) => [.. Enumerable.Range(0, Info.Planes / part.Planes).Select(number => new Frame(
        part,
        index => ReadPlane(number * part.Planes + index),
        index => ReadIntegers(number * part.Planes + index),
        HasRows ? (index, first, count) => ReadRows(number * part.Planes + index, first, count) : null))];

    /// <summary>The same frame with every plane read now and held in memory.</summary>
    public Frame Load()
    {
        Frame loaded = Of(Info, [.. Enumerable.Range(0, Info.Planes).Select(ReadPlane)]);
        long[]?[] integers = [.. Enumerable.Range(0, Info.Planes).Select(ReadIntegers)];
        return loaded.WithIntegers(index => (long[]?)integers[index]?.Clone());
    }

    /// <summary>The same picture with its rows stored in the given order. Metadata that counts rows is not rewritten.</summary>
    public Frame InRowOrder(RowOrder order) => order == Info.RowOrder ? this
        : !Info.IsFlippedIn(order) ? With(Info with { RowOrder = order })
        : new(
            Info with { RowOrder = order },
            index => Flip(ReadPlane(index)),
            index => ReadIntegers(index) is { } integers ? Flip(integers) : null,
            HasRows ? (index, first, count) => Flip(ReadRows(index, Info.Height - first - count, count)) : null);

    private T[] Flip<T>(T[] plane)
    {
        Array.Reverse(plane);
        for (int row = 0; row < plane.Length / Info.Width; row++)
            Array.Reverse(plane, row * Info.Width, Info.Width);
        return plane;
    }
}
