using System.Xml.Linq;

namespace Faint.Formats.Tiff;

/// <summary>Gathers the pages of one OME image, file by file. Each TiffData element is a run of pages that follow one another.</summary>
internal sealed class OmePages
{
    private readonly XElement image;
    private readonly KeyPage key;
    private readonly ImageJBlocks blocks;
    private readonly PlaneOrder order;
    private readonly PlanePlace?[] places;
    private long placed;

    public OmePages(XElement image, TiffDirectory file, XElement? firstRun)
    {
        this.image = image;
        TiffDirectory first = file.Chain().ElementAtOrDefault(firstRun.Count("IFD") ?? 0)
            ?? throw Faults.Damaged("its OME-XML names a page that it lacks");
        key = KeyPage.Of(first, isPicture: false);
        blocks = ImageJBlocks.Read(first);
        order = OrderOf(image.Child("Pixels"), key.Info.Channels);
        places = new PlanePlace?[order.Planes];
    }

    /// <summary>The order of the pages, when each holds that many channels.</summary>
    public static PlaneOrder OrderOf(XElement? pixels, int samples)
    {
        string letters = pixels.Words("DimensionOrder") is ['X', 'Y', .. var rest] && rest.Order().SequenceEqual("CTZ") ? rest : "ZCT";
        return PlaneOrder.Of([.. letters.Reverse().Select(letter => (letter, Length(letter)))]);

        int Length(char letter) => letter == 'C' ? Math.Max((pixels.Count("SizeC") ?? 1) / samples, 1) : pixels.Count($"Size{letter}") ?? 1;
    }

    public OmePages Add(TiffDirectory first, SourceFile? file, IEnumerable<XElement?> runs)
    {
        long[] pages = [.. first.Chain().Select(page => page.Position)];
        foreach (XElement? run in runs)
        {
            var (channel, slice, time) = (run.Count("FirstC") ?? 0, run.Count("FirstZ") ?? 0, run.Count("FirstT") ?? 0);
            if (channel >= order.Length('C') || slice >= order.Length('Z') || time >= order.Length('T'))
                continue;
            long start = run.Count("IFD") ?? 0, at = order.Stored(channel, slice, time);
            int count = run.Count("PlaneCount") ?? run.Count("NumPlanes") ?? (run.Words("IFD") is null ? pages.Length : 1);
            for (long i = 0; i < count && at + i < places.Length; i++)
            {
                if (start + i >= pages.Length)
                    throw Faults.Damaged($"its OME-XML lists more than its {pages.Length} pages");
                if (++placed > 4 * Limits.Planes)
                    throw Faults.Damaged("its OME-XML lists its planes again and again");
                TiffDirectory page = first.At(pages[start + i]);
                if (!key.IsLike(page))
                    throw Faults.Damaged("its pages differ in size or type");
                key.Page.Check(page);
                places[at + i] = new PlanePlace(page.Position, 0) { File = file };
            }
        }

        return this;
    }

    /// <summary>ImageJ's labels follow the pages of the file, so they hold only for its only image.</summary>
    public TiffSeries ToSeries(bool isOnlyImage)
    {
        int samples = key.Info.Channels;
        FrameInfo info = OmeImage.Describe(image, PlaneOrder.Of([.. order.Axes, ('C', samples)]).Describe(key.Info), samples);
        ImageJBlocks own = blocks with
        {
            Info = OmeImage.JoinText(info.Description, blocks.Info),
            Labels = isOnlyImage && blocks.Labels.Length == places.Length ? [.. places.Select((_, page) => blocks.Labels[order.Stored(page)])] : [],
        };
        return new TiffSeries(key, own.Apply(info, samples), index =>
            places[order.Stored(index / samples)] is PlanePlace page ? page with { Sample = index % samples } : null);
    }
}
