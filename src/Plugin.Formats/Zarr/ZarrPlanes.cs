namespace Faint.Formats.Zarr;

/// <summary>Puts planes together from an array's chunks. Those that hold further planes are kept for them, as far as there is room.</summary>
internal sealed class ZarrPlanes(ZarrArray array, string letters, FrameInfo info, Samples samples)
{
    private const double MostKeptBytes = 192 << 20;
    private readonly Dictionary<(long Channel, long Row, long Column), float[]?> kept = [];
    private (long Time, long Slice) layer;

    public static MemoryCost Cost(ZarrArray array, string letters, FrameInfo info) =>
        Buffers.Held(KeptBytes(array, letters, info) + array.ChunkLength * (2 * array.Samples.Bytes + sizeof(float)));

    public float[] Read(int plane)
    {
        int across = Axis('X'), down = Axis('Y');
        long[] inArray = [.. letters.Select(letter => (long)ArrayAxes.PlaceOf(info, plane, letter))];
        long[] place = [.. inArray.Zip(array.Chunk, (at, length) => at / length)];
        int first = (int)inArray.Select((at, axis) => at % array.Chunk[axis] * array.Stride(axis)).Sum();
        int pixelStride = array.Stride(across), rowStride = array.Stride(down);
        double room = Math.Floor(KeptBytes(array, letters, info) / sizeof(float) / array.ChunkLength);
        var values = new float[info.Width * info.Height];
        lock (array)
        {
            if (layer != (layer = (Along('T'), Along('Z'))))
                kept.Clear();
            for (long top = 0; top < info.Height; top += array.Chunk[down])
            {
                for (long left = 0; left < info.Width; left += array.Chunk[across])
                    Copy((int)left, (int)top);
            }
        }

        return values;

        int Axis(char letter) => letters.IndexOf(letter, StringComparison.Ordinal);

        long Along(char letter) => place.ElementAtOrDefault(Axis(letter));

        void Copy(int left, int top)
        {
            (place[across], place[down]) = (left / array.Chunk[across], top / array.Chunk[down]);
            var key = (Along('C'), place[down], place[across]);
            if (!kept.TryGetValue(key, out float[]? chunk) && (chunk = Decode(place)) is not null && kept.Count < room)
                kept[key] = chunk;
            for (int y = 0; y < Math.Min(array.Chunk[down], info.Height - top); y++)
            {
                Span<float> row = values.AsSpan((top + y) * info.Width + left, (int)Math.Min(array.Chunk[across], info.Width - left));
                for (int x = 0; x < row.Length; x++)
                    row[x] = chunk is null ? array.Fill : chunk[first + y * rowStride + x * pixelStride];
            }
        }
    }

    // All the chunks of one plane and of its other channels, unless they hold nothing else.
    private static double KeptBytes(ZarrArray array, string letters, FrameInfo info)
    {
        double chunks = letters.Select((letter, axis) =>
            letter is 'T' or 'Z' ? 1 : Math.Ceiling((double)ArrayAxes.LengthOf(info, letter) / array.Chunk[axis])).Aggregate((a, b) => a * b);
        bool holdsOnePlane = letters.Select((letter, axis) => letter is 'X' or 'Y' || array.Chunk[axis] == 1).All(isOne => isOne);
        return holdsOnePlane ? 0 : Math.Min(chunks * array.ChunkLength * sizeof(float), Math.Max(MostKeptBytes, array.ChunkLength * sizeof(float)));
    }

    private float[]? Decode(long[] place)
    {
        if (array.Read(place) is not byte[] bytes)
            return null;
        var values = new float[bytes.Length / samples.Bytes];
        samples.Decode(bytes, values);
        return values;
    }
}
