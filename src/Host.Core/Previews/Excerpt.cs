namespace Faint.Host.Previews;

/// <summary>The part of a frame that a preview shows. A large frame gives its middle, since shrinking would hide both noise and blur.</summary>
internal sealed class Excerpt(FrameInfo info)
{
    private const int LargestSide = 768, BandValues = 1 << 19;

    private readonly int width = Math.Min(info.Width, LargestSide), height = Math.Min(info.Height, LargestSide);
    private readonly int[] shown = Preview.Planes(info);
    private readonly Dictionary<int, float[]> parts = [];

    // As stored.
    private int FirstRow => (info.Height - height + (info.RowOrder == RowOrder.BottomUp ? 1 : 0)) / 2;

    /// <summary>The same frame, whose planes leave their excerpts here as they are read.</summary>
    public Frame Watch(Frame frame) => frame.Map((plane, index) =>
    {
        if (shown.Contains(index))
            Cut(index, 0, plane.AsSpan(FirstRow * info.Width, height * info.Width));
        return plane;
    });

    /// <summary>The planes shown, top row first. Those that have not been watched are read now.</summary>
    public Frame Of(Frame frame)
    {
        int band = Math.Max(BandValues / info.Width, 1);
        foreach (int index in shown.Where(index => !parts.ContainsKey(index)))
        {
            if (!frame.HasRows)
                Watch(frame).ReadPlane(index);
            for (int y = 0; frame.HasRows && y < height; y += band)
                Cut(index, y, frame.ReadRows(index, FirstRow + y, Math.Min(band, height - y)));
        }

        var size = new FrameInfo(width, height) { Channels = shown.Length, RowOrder = info.RowOrder };
        return Frame.Of(size, Array.ConvertAll(shown, index => parts[index])).InRowOrder(RowOrder.TopDown);
    }

    private void Cut(int index, int top, ReadOnlySpan<float> rows)
    {
        float[] part = parts[index] = parts.GetValueOrDefault(index) ?? new float[width * height];
        for (int y = 0; y < rows.Length / info.Width; y++)
            rows.Slice(y * info.Width + (info.Width - width) / 2, width).CopyTo(part.AsSpan((top + y) * width));
    }
}
