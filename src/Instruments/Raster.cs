namespace Faint.Instruments;

/// <summary>One channel of a rectangle of pixels, as it lies unpacked in a stream.</summary>
/// <param name="Samples">The kind of its numbers.</param>
/// <param name="Width">Pixels in a row.</param>
/// <param name="Height">Its rows.</param>
/// <param name="PixelStride">Bytes from a pixel to the next: a whole number of samples.</param>
/// <param name="RowStride">Bytes from a row to the next.</param>
internal sealed record Raster(Samples Samples, int Width, int Height, int PixelStride, long RowStride)
{
    private const int BytesPerRead = 256 << 10;

    /// <summary>Bytes from the start of its first sample to the end of its last.</summary>
    public double Extent => (Height - 1.0) * RowStride + RowBytes;

    private double RowBytes => (Width - 1.0) * PixelStride + Samples.Bytes;

    /// <summary>A raster of one channel with nothing between its pixels or rows.</summary>
    public static Raster Packed(Samples samples, int width, int height) => new(samples, width, height, samples.Bytes, (long)width * samples.Bytes);

    /// <summary>Copies what falls in the band, if the raster begins at this byte of the stream and at this column and row of the plane.</summary>
    public void Read(Stream stream, long start, Band band, int left = 0, int top = 0)
    {
        int first = Math.Max(band.Top - top, 0);
        int end = Math.Min(band.Top + band.Height - top, Height);
        if (first >= end)
            return;
        Limits.CheckUnpacked(RowBytes, stream.Length);
        int rowBytes = (int)RowBytes;
        int rowsPerRead = RowStride < rowBytes ? 1 : (int)Math.Clamp(BytesPerRead / RowStride, 1, end - first);
        var buffer = new byte[(rowsPerRead - 1) * RowStride + rowBytes];
        Samples samples = Samples with { Word = band.Word };
        for (int row = first; row < end; row += rowsPerRead)
        {
            int count = Math.Min(rowsPerRead, end - row);
            stream.ReadAt(start + row * RowStride, buffer.AsSpan(0, (int)((count - 1) * RowStride + rowBytes)));
            for (int i = 0; i < count; i++)
            {
                Span<float> values = band.Values.AsSpan((top + row + i - band.Top) * band.Width + left, Width);
                samples.Decode(buffer.AsSpan((int)(i * RowStride), rowBytes), values, PixelStride / samples.Bytes);
            }
        }
    }
}
