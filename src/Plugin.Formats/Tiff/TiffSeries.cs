namespace Faint.Formats.Tiff;

/// <summary>Where a plane lies: on the page at some position, as one sample of its pixels.</summary>
internal readonly record struct PlanePlace(long Page, int Sample)
{
    /// <summary>How many bytes its pixels lie behind the place that the page states.</summary>
    public long Shift { get; init; }

    /// <summary>The file of a set that holds the page, if it is not the one that was opened.</summary>
    public SourceFile? File { get; init; }
}

/// <summary>One of a file's images, which is looked at only when it is listed or read.</summary>
internal sealed record TiffImage(int Number, string Title, Func<FrameInfo> Size, Func<TiffSeries> Open);

/// <summary>What a frame keeps of the TIFF that it came from.</summary>
/// <param name="Cost">What reading it takes.</param>
/// <param name="DisplayMode">How ImageJ showed its channels.</param>
internal sealed record TiffSource(MemoryCost Cost, string? DisplayMode);

/// <summary>A frame's description, and the place of each of its planes. A plane that was never acquired has none.</summary>
internal sealed record TiffSeries(KeyPage Key, FrameInfo Info, Func<int, PlanePlace?> Place)
{
    /// <summary>The ImageJ description that holds for it, if any.</summary>
    public ImageJDescription? ImageJ { get; init; }

    public Frame ToFrame(ImageSource source)
    {
        TiffPage page = Key.Page;
        if (Key.Alphas > 0)
            source.Inform("the alpha channel is left out");
        Samples samples = (ImageJ?.Calibrate(page.Samples, source) ?? page.Samples) with { Losses = new LostDigits(source) };
        FrameInfo info = Info with
        {
            ChannelDetails = [.. Info.ChannelDetails.Select(channel => channel with
            {
                Range = channel.Range is var (low, high) ? new DisplayRange(Calibrated(low), Calibrated(high)) : null,
            })],
            Source = new TiffSource(Key.Cost, ImageJ?.DisplayMode),
        };
        return WideIntegers.Read(info, samples, stored => index => Rows(source, stored, index, 0, page.Height))
            .WithRows(Key.HasRows ? (index, top, count) => Rows(source, samples, index, top, count) : null);

        double Calibrated(double stored) => samples.Zero + samples.Scale * stored;
    }

    private float[] Rows(ImageSource source, Samples stored, int index, int top, int count)
    {
        if (Place(index) is not PlanePlace place)
            return [.. Enumerable.Repeat(float.NaN, Key.Page.Width * count)];
        using Stream? sibling = place.File?.Open();
        Stream stream = sibling ?? source.Stream;
        lock (stream)
        {
            TiffDirectory own = TiffDirectory.First(stream).At(place.Page);
            if (!Key.IsLike(own))
                throw Faults.Damaged("its pages differ in size or type");
            TiffPage page = Key.Page with { Samples = stored with { BigEndian = own.BigEndian } };
            float[] band = page.Read(own, Key.Palette is null ? place.Sample : 0, place.Shift, top, count);
            for (int i = 0; Key.Palette is not null && i < band.Length; i++)
                band[i] = Key.Palette[place.Sample][(int)band[i]];
            return band;
        }
    }
}
