namespace Faint.Instruments;

/// <summary>Fills a band with rows of a plane.</summary>
internal delegate void BandReader(int plane, Band band);

/// <summary>Some whole rows of a plane that are being read.</summary>
/// <param name="Values">The rows, one after another.</param>
/// <param name="Width">Pixels in a row.</param>
/// <param name="Top">The plane's row that comes first.</param>
/// <param name="Word">Which part of a wide integer is wanted, if only a part is. See <see cref="Samples.Word"/>.</param>
internal readonly record struct Band(float[] Values, int Width, int Top, int? Word)
{
    public int Height => Values.Length / Width;

    public void MarkMissing() => Array.Fill(Values, float.NaN);
}

/// <summary>What an open frame holds, as its <see cref="FrameInfo.Source"/>.</summary>
internal sealed record ReadingState(MemoryCost Cost, IDisposable? Resources = null);

/// <summary>Makes the frame of a reader.</summary>
internal static class LazyFrame
{
    /// <summary>The samples are those of all channels, which may differ in kind.</summary>
    public static Frame Of(FrameInfo info, IEnumerable<Samples> samples, BandReader read, bool hasRows = true)
    {
        Samples[] kinds = [.. samples.Distinct()];
        info = info with { IntegerBits = kinds.All(kind => kind.IntegerBits is not null) ? kinds.Max(kind => kind.Bits) : null };
        Frame frame = kinds is [Samples only]
            ? WideIntegers.Read(info, only, stored => plane => Rows(plane, 0, info.Height, stored.Word))
            : Frame.Lazy(info, plane => Rows(plane, 0, info.Height, null));
        return hasRows ? frame.WithRows((plane, top, count) => Rows(plane, top, count, null)) : frame;

        float[] Rows(int plane, int top, int count, int? word)
        {
            var band = new Band(new float[info.Width * count], info.Width, top, word);
            read(plane, band);
            return band.Values;
        }
    }

    /// <summary>The channel, slice and time point of a plane.</summary>
    public static (int Channel, int Slice, int Time) Place(this FrameInfo info, int plane) =>
        (plane % info.Channels, plane / info.Channels % info.Slices, plane / info.Channels / info.Slices);
}
