namespace Faint.Desktop.Viewing;

/// <summary>The channels of one slice at one time point.</summary>
internal sealed record Picture(FrameInfo Info, IReadOnlyList<Layer> Channels)
{
    public PixelRect Bounds => new(0, 0, Info.Width, Info.Height);

    public static Picture Of(Frame frame, int slice, int time)
    {
        FrameInfo info = frame.Info;
        int first = (Math.Min(time, info.Frames - 1) * info.Slices + Math.Min(slice, info.Slices - 1)) * info.Channels;
        Frame upright = frame.InRowOrder(RowOrder.TopDown);
        return new Picture(info,
            [.. Enumerable.Range(first, info.Channels).Select(index => new Layer(upright.ReadPlane(index), info.Width, info.Height))]);
    }

    /// <summary>Each pixel's greatest value along the frame's <see cref="Depth"/>.</summary>
    public static Picture Projection(Frame frame, int time)
    {
        FrameInfo info = frame.Info;
        var depth = new Depth(info, time);
        Frame upright = frame.InRowOrder(RowOrder.TopDown);
        return new Picture(info, [.. Enumerable.Range(0, info.Channels).Select(channel =>
        {
            float[] greatest = upright.ReadPlane(depth.Plane(0, channel));
            for (int step = 1; step < depth.Length; step++)
            {
                float[] plane = upright.ReadPlane(depth.Plane(step, channel));
                for (int i = 0; i < plane.Length; i++)
                    greatest[i] = float.MaxNumber(greatest[i], plane[i]);
            }

            return new Layer(greatest, info.Width, info.Height);
        })]);
    }

    /// <summary>The cuts through a pixel's row, with the depth downwards, and through its column, with the depth to the right.</summary>
    public static (Picture Row, Picture Column) Sections(Frame frame, int time, PixelPoint through)
    {
        FrameInfo info = frame.Info;
        var depth = new Depth(info, time);
        Frame upright = frame.InRowOrder(RowOrder.TopDown);
        List<Layer> rows = [], columns = [];
        for (int channel = 0; channel < info.Channels; channel++)
        {
            float[] row = new float[info.Width * depth.Length], column = new float[depth.Length * info.Height];
            for (int step = 0; step < depth.Length; step++)
            {
                float[] plane = upright.ReadPlane(depth.Plane(step, channel));
                Array.Copy(plane, through.Y * info.Width, row, step * info.Width, info.Width);
                for (int y = 0; y < info.Height; y++)
                    column[y * depth.Length + step] = plane[y * info.Width + through.X];
            }

            rows.Add(new Layer(row, info.Width, depth.Length));
            columns.Add(new Layer(column, depth.Length, info.Height));
        }

        return (new Picture(info with { Height = depth.Length }, rows), new Picture(info with { Width = depth.Length }, columns));
    }

    public float Value(int channel, int x, int y) =>
        Bounds.ContainsExclusive(new PixelPoint(x, y)) ? Channels[channel].Levels[0].Pixels[y * Info.Width + x] : float.NaN;
}
