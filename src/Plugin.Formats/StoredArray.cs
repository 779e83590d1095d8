namespace Faint.Formats;

/// <summary>Reads the planes of an array that lies whole and uncompressed in a stream, with its axes in any order.</summary>
internal sealed class StoredArray
{
    // Planes whose values alternate are gathered together, since each of them costs a pass over them all.
    private const long GatheredBytes = 32 << 20;

    private readonly Dictionary<int, float[]> gathered = [];
    private readonly Stream stream;
    private readonly long start;
    private readonly ArrayAxes axes;
    private readonly FrameInfo info;
    private readonly Samples samples;

    private StoredArray(Stream stream, long start, ArrayAxes axes, FrameInfo info, Samples samples) =>
        (this.stream, this.start, this.axes, this.info, this.samples) = (stream, start, axes, info, samples);

    public static long Bytes(FrameInfo info, Samples samples) => (long)info.Width * info.Height * info.Planes * samples.Bytes;

    /// <summary>The axes must have Y and X.</summary>
    public static Frame Read(Stream stream, long start, ArrayAxes axes, FrameInfo info, Samples samples)
    {
        if (start + Bytes(info, samples) > stream.Length)
            throw Faults.Truncated(stream.Length, start + Bytes(info, samples));
        Limits.CheckUnpacked((double)LineLength(axes) * samples.Bytes, stream.Length);
        if (!HasWholePlanes(axes))
            return WideIntegers.Read(info, samples, stored => new StoredArray(stream, start, axes, info, stored).ReadGathered);
        return WideIntegers.Read(info, samples, stored => plane => Rows(stored, plane, 0, info.Height))
            .WithRows((plane, first, count) => Rows(samples, plane, first, count));

        float[] Rows(Samples stored, int plane, int first, int count) =>
            stored.ReadPlane(stream, start + (axes.Offset(info, plane) + (long)first * info.Width) * samples.Bytes, info.Width, count);
    }

    public static MemoryCost Cost(ArrayAxes axes, FrameInfo info) => HasWholePlanes(axes) ? default : Buffers.Held(
        (Math.Min(PlanesGathered(info), info.Planes) - 1.0) * info.Width * info.Height * sizeof(float) + LineLength(axes) * (sizeof(double) + 4.0));

    private static bool HasWholePlanes(ArrayAxes axes) => axes.Stride('X') == 1 && axes.Stride('Y') == axes.Length('X');

    // A line is all that is stored for one row, or for one column where X is the slower axis.
    private static long LineLength(ArrayAxes axes) => Math.Max(axes.Stride('X'), axes.Stride('Y'));

    private static int PlanesGathered(FrameInfo info) => (int)Math.Max(1, GatheredBytes / ((long)info.Width * info.Height * sizeof(float)));

    private float[] ReadGathered(int plane)
    {
        lock (stream)
        {
            if (!gathered.ContainsKey(plane))
                Gather(plane);
            gathered.Remove(plane, out float[]? values);
            return values!;
        }
    }

    private void Gather(int first)
    {
        bool byRows = axes.Letters.IndexOf('Y', StringComparison.Ordinal) < axes.Letters.IndexOf('X', StringComparison.Ordinal);
        var (lines, lineStep) = byRows ? (info.Height, info.Width) : (info.Width, 1);
        var (pixels, pixelStep) = byRows ? (info.Width, 1) : (info.Height, info.Width);
        long stride = axes.Stride(byRows ? 'X' : 'Y'), length = LineLength(axes), block = axes.Offset(info, first) / length;
        (int Plane, long Offset, float[] Values)[] wanted =
        [
            .. from plane in Enumerable.Range(first, Math.Min(PlanesGathered(info), info.Planes - first))
               let offset = axes.Offset(info, plane)
               where offset / length == block
               select (plane, offset % length, new float[info.Width * info.Height]),
        ];
        gathered.Clear();
        var bytes = new byte[length * samples.Bytes];
        var line = new float[length];
        stream.Position = start + block * bytes.Length;
        for (int number = 0; number < lines; number++)
        {
            stream.ReadExactly(bytes);
            samples.Decode(bytes, line);
            foreach (var (_, offset, values) in wanted)
            {
                for (int pixel = 0; pixel < pixels; pixel++)
                    values[number * lineStep + pixel * pixelStep] = line[offset + pixel * stride];
            }
        }

        foreach (var (plane, _, values) in wanted)
            gathered[plane] = values;
    }
}
