using System.Buffers.Binary;
using System.Globalization;

namespace Faint.Formats.Ser;

[Contribution("ser", "SER videos from planetary cameras: grey, mosaic or colour, with the time of each frame.")]
internal sealed class SerFormat : SourceFormat
{
    private const int HeaderBytes = 178, ColourAt = 18, OrderAt = 22, WidthAt = 26, HeightAt = 30, DepthAt = 34, FramesAt = 38, UtcAt = 170;
    private const int TextsAt = 42, TextBytes = 40, FirstMosaic = 8, Rgb = 100, Bgr = 101;

    public override IReadOnlyList<string> ReadOnlyExtensions => [".ser"];

    public override string ResultExtension => ".fits";

    public override bool Recognises(ReadOnlySpan<byte> start) => start.StartsWith("LUCAM-RECORDER"u8);

    // Some programs put their own name in place of the signature.
    public override Recognition Recognise(ImageSource source) => Recognises(source.Start) ? Recognition.Signature
        : source.Start.Length >= HeaderBytes && source.Name.EndsWith(".ser", StringComparison.OrdinalIgnoreCase) ? Recognition.Plausible
        : Recognition.None;

    public override MemoryCost CostOfReading(FrameInfo info) => StoredArray.Cost(ArrayAxes.Of(info, "TYXC"), info);

    public override Frame ReadImage(ImageSource source, string? part)
    {
        if (part is not (null or "0"))
            throw new BadInputException($"it has no image [{part}]; leave out the brackets");
        if (source.Start.Length < HeaderBytes)
            throw Faults.Truncated(source.Start.Length, HeaderBytes);
        byte[] header = source.Start[..HeaderBytes].ToArray();
        int colour = Number(ColourAt), depth = Number(DepthAt), channels = colour is Rgb or Bgr ? 3 : 1, frames = Number(FramesAt);
        if (depth is < 1 or > 16)
            throw Faults.Damaged($"its pixels are given as {depth} bits");
        Limits.CheckSize(Number(WidthAt), Number(HeightAt), 1);
        long frameBytes = (long)Number(WidthAt) * Number(HeightAt) * channels * (depth > 8 ? 2 : 1);
        if (frames == 0)
        {
            frames = (int)Math.Min((source.Stream.Length - HeaderBytes) / frameBytes, int.MaxValue);
            source.Warn($"its recording was cut short before the frames were counted, so the {frames} whole ones in it are taken");
        }

        var axes = new ArrayAxes("TYXC", [frames, Number(HeightAt), Number(WidthAt), channels]);
        FrameInfo info = axes.Describe();
        var samples = new Samples(SampleKind.Unsigned, depth > 8 ? 16 : 8, depth > 8 && IsBigEndian(source.Stream, info, Number(OrderAt) == 1));
        long[] ticks = Timestamps(source.Stream, HeaderBytes + frames * frameBytes, frames);
        DateTime? start = Date(ticks.FirstOrDefault()) ?? Date(BinaryPrimitives.ReadInt64LittleEndian(header.AsSpan(UtcAt)));
        double[] steps = [.. ticks.Zip(ticks.Skip(1), (earlier, later) => Seconds(later - earlier)).Order()];
        Frame frame = StoredArray.Read(source.Stream, HeaderBytes, axes, samples: samples, info: info with
        {
            IsColour = channels == 3,
            IntegerBits = samples.Bits,
            Acquired = start,
            Metadata = [.. Cards(header, colour, start)],
            PixelSize = steps.ElementAtOrDefault(steps.Length / 2) is > 0 and var step ? new PixelSize(1, 1, "pixel") { Interval = step } : null,
            PlaneDetails = [.. ticks.SelectMany(tick => Enumerable.Repeat(new PlaneDetail { Time = Seconds(tick - ticks[0]) }, channels))],
        });
        return colour == Bgr ? Frame.Lazy(frame.Info, plane => frame.ReadPlane(plane + 2 - 2 * (plane % 3))) : frame;

        int Number(int at) => BinaryPrimitives.ReadInt32LittleEndian(header.AsSpan(at));
    }

    private static double Seconds(long ticks) => (double)ticks / TimeSpan.TicksPerSecond;

    private static DateTime? Date(long ticks) => ticks > 0 && ticks <= DateTime.MaxValue.Ticks ? new DateTime(ticks, DateTimeKind.Utc) : null;

    // Most programs give the flag the opposite of its stated meaning, and some do not. In the true order neighbours are far more alike.
    private static bool IsBigEndian(Stream stream, FrameInfo info, bool ifEven)
    {
        const int MostBytes = 1 << 18;
        long middle = HeaderBytes + (long)info.Height / 2 * info.Width * info.Channels * sizeof(ushort);
        var bytes = new byte[Math.Clamp(Math.Min(stream.Length - middle, (long)info.Width * info.Height), 0, MostBytes)];
        stream.Position = Math.Min(middle, stream.Length);
        stream.ReadExactly(bytes);

        // Two pixels on, a mosaic has the same colour.
        long little = 0, big = 0;
        for (int apart = 2 * info.Channels * sizeof(ushort), i = apart; i + 1 < bytes.Length; i += 2)
        {
            int first = bytes[i] - bytes[i - apart], second = bytes[i + 1] - bytes[i + 1 - apart];
            little += Math.Abs(first + 256 * second);
            big += Math.Abs(256 * first + second);
        }

        // Values that fill only one byte look smooth the wrong way round too, if they were shifted up into the high one.
        bool isOneByte = little == 256 * big || big == 256 * little;
        return isOneByte || Math.Max(little, big) <= 2 * Math.Min(little, big) ? ifEven : big < little;
    }

    private static long[] Timestamps(Stream stream, long start, int frames)
    {
        if (stream.Length - start < (long)frames * sizeof(long))
            return [];
        var bytes = new byte[frames * sizeof(long)];
        stream.Position = start;
        stream.ReadExactly(bytes);
        long[] ticks = [.. bytes.Chunk(sizeof(long)).Select(each => BinaryPrimitives.ReadInt64LittleEndian(each))];
        return Array.TrueForAll(ticks, tick => Date(tick) is not null) ? ticks : [];
    }

    private static IEnumerable<MetadataEntry> Cards(byte[] header, int colour, DateTime? start)
    {
        string[] texts = ["OBSERVER", "INSTRUME", "TELESCOP"], mosaics = ["RGGB", "GRBG", "GBRG", "BGGR"];
        foreach (var (place, key) in texts.Index())
        {
            if (Text.Decode(header.AsSpan(TextsAt + place * TextBytes, TextBytes)).Split('\0')[0].Trim() is [_, ..] text)
                yield return new MetadataEntry(key, text);
        }

        if (start is DateTime date)
            yield return new MetadataEntry("DATE-OBS", date.ToString("yyyy-MM-ddTHH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture));
        if (colour is not (0 or Rgb or Bgr))
        {
            yield return new MetadataEntry("BAYERPAT", mosaics.ElementAtOrDefault(colour - FirstMosaic) ?? throw new BadInputException(
                $"it is a SER of colour type {colour}, which faint does not read; debayer it with PIPP or Siril"));
        }
    }
}
