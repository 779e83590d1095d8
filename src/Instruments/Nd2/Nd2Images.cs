using System.IO.Compression;

namespace Faint.Instruments.Nd2;

/// <summary>The images of an ND2, one for each position of the stage. A stored frame holds all the channels, pixel by pixel.</summary>
internal sealed class Nd2Images
{
    private const int Lossless = 0, Lossy = 1;

    // A compressed frame is held packed and unpacked, beside the one before it.
    private const int CopiesOfFrame = 3;
    private readonly ImageSource source;
    private readonly Nd2File file;
    private readonly Variant attributes;
    private readonly Nd2Loops loops;
    private readonly FrameInfo size;
    private readonly int frames;
    private UnpackedFrame? lastUnpacked;

    private Nd2Images(ImageSource source)
    {
        this.source = source;
        file = new Nd2File(source.Stream);
        attributes = file.ReadSettings("ImageAttributes");
        if (!attributes.IsPresent)
            throw Faults.Damaged("it does not give the size of its frames");
        frames = attributes["uiSequenceCount"].Count is > 0 and int stated ? stated : file.CountFrames();
        if (file.CountFrames() == 0)
            throw new BadInputException("it holds no image; save the acquisition again in NIS-Elements");

        // Frames that are missing among the others become NaN, but a count far past those that exist is no count of them.
        if (frames > 2 * file.CountFrames())
            frames = file.CountFrames();
        loops = new Nd2Loops(file.ReadSettings("ImageMetadata"), frames);
        size = new FrameInfo(attributes["uiWidth"].Count, attributes["uiHeight"].Count)
        {
            Channels = attributes["uiComp"].Count,
            Slices = loops.Count(LoopAxis.Slice),
            Frames = loops.Count(LoopAxis.Time),
        };
        Limits.CheckSize(size.Width, size.Height, (double)size.Channels * size.Slices * size.Frames);
    }

    private bool IsCompressed => attributes["eCompression"].Number == Lossless;

    public static IReadOnlyList<StoredImage> All(ImageSource source)
    {
        var images = new Nd2Images(source);
        return [.. Enumerable.Range(0, images.loops.Count(LoopAxis.Position)).Select(images.At)];
    }

    private StoredImage At(int position)
    {
        var (name, stage) = loops.Along(LoopAxis.Position)?.Positions.ElementAtOrDefault(position) ?? default;
        string title = name ?? (loops.Count(LoopAxis.Position) > 1 ? $"position {position}" : "");
        return new StoredImage(title, size, () => Open(position, size with { Title = title, Position = stage }));
    }

    private Frame Open(int position, FrameInfo named)
    {
        Raster raster = CheckedRaster();
        double frameBytes = (double)raster.RowStride * size.Height;
        int missing = Enumerable.Range(0, size.Planes).Count(plane => !file.HasFrame(FrameOf(plane)));
        if (missing > 0)
            source.Warn($"{missing} of its {size.Planes} planes were never acquired, and are NaN");
        if (frames > loops.Frames)
            source.Warn($"its experiment has a place for only {loops.Frames} of its {frames} frames, so the last are left out");

        var metadata = new Nd2Metadata(file, size.Channels);
        FrameInfo info = metadata.Describe(named, loops, FrameOf) with
        {
            Source = new ReadingState(Buffers.Held(IsCompressed ? CopiesOfFrame * frameBytes : 0)),
        };
        return LazyFrame.Of(info, [raster.Samples], Read, hasRows: !IsCompressed);

        long FrameOf(int plane) => loops.Frame(position, size.Place(plane).Slice, size.Place(plane).Time);

        void Read(int plane, Band band)
        {
            long frame = FrameOf(plane);
            int offset = metadata.Components[plane % size.Channels] * raster.Samples.Bytes;
            if (!file.HasFrame(frame))
            {
                band.MarkMissing();
                return;
            }

            var (start, length) = file.Pixels(frame);
            if (IsCompressed)
                raster.Read(Unpacked(frame, start, length, frameBytes), offset, band);
            else
                raster.Read(length >= offset + raster.Extent ? file.Stream : throw Faults.MissingRows(), start + offset, band);
        }
    }

    private Raster CheckedRaster()
    {
        if (attributes["eCompression"].Number == Lossy)
            throw Refusals.NotRead("an ND2 with lossy compression", "save it in NIS-Elements uncompressed or lossless");
        int bits = attributes["uiBpcInMemory"].Count;
        if (bits is not (8 or 16 or 32))
            throw Faults.Damaged($"its samples are given {bits} bits");
        var samples = new Samples(bits == 32 ? SampleKind.Float : SampleKind.Unsigned, bits, BigEndian: false);
        var raster = new Raster(samples, size.Width, size.Height, size.Channels * samples.Bytes, attributes["uiWidthBytes"].Count);
        if (raster.RowStride < (long)raster.PixelStride * size.Width)
            throw Faults.Damaged("its rows are too short for their pixels");
        if (IsCompressed)
            Limits.CheckUnpacked(raster.Extent, file.Stream.Length);
        else
            file.Stream.CheckHolds(0, raster.Extent);
        return raster;
    }

    // The channels of a frame are asked for in turn, so the last one is kept.
    private Stream Unpacked(long frame, long start, long length, double bytes)
    {
        if (lastUnpacked is { } kept && kept.Number == frame)
            return kept.Pixels;
        var pixels = new MemoryStream(file.Stream.Unpack(start, length, bytes, packed => new ZLibStream(packed, CompressionMode.Decompress)));
        lastUnpacked = new(frame, pixels);
        return pixels;
    }

    private sealed record UnpackedFrame(long Number, Stream Pixels);
}
