namespace Faint.Instruments.Imaris;

/// <summary>The images of an Imaris 5.5 file. Each has a volume for every channel and time point, padded to whole chunks.</summary>
internal sealed class ImarisImage : IDisposable
{
    private readonly Hdf5File file;
    private readonly List<ImarisVolume> volumes = [];

    private ImarisImage(ImageSource source) => file = new Hdf5File(source.Stream);

    public static IReadOnlyList<ImageEntry> List(ImageSource source)
    {
        using var images = new ImarisImage(source);
        return images.All().Entries();
    }

    /// <summary>The frame's <see cref="ReadingState"/> closes what this opens.</summary>
    public static Frame Read(ImageSource source, string? part)
    {
        var images = new ImarisImage(source);
        try
        {
            return images.All().Read(part);
        }
        catch
        {
            images.Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        volumes.ForEach(volume => volume.Dispose());
        file.Dispose();
    }

    // The groups of further images are DataSet1, DataSetInfo1 and so on.
    private static string Suffix(int image) => image == 0 ? "" : Text.Of(image);

    private static string Level(int image) => $"DataSet{Suffix(image)}/ResolutionLevel 0";

    private static string Group(int image, int time, int channel) => $"{Level(image)}/TimePoint {time}/Channel {channel}";

    private int Count(Func<int, string> path) => Enumerable.Range(0, (int)Limits.Planes + 1).TakeWhile(index => file.Has(path(index))).Count();

    private List<StoredImage> All()
    {
        int count = Count(image => $"DataSet{Suffix(image)}");
        return count > 0 ? [.. Enumerable.Range(0, count).Select(At)] : throw new BadInputException(
            "it is an HDF5 file but not one of Imaris, the only kind that faint reads; save its array as .npy with h5py, or as TIFF in Fiji");
    }

    private StoredImage At(int image)
    {
        var metadata = new ImarisMetadata(file, $"DataSetInfo{Suffix(image)}");
        Dictionary<string, string> first = file.Attributes(Group(image, 0, 0));
        ulong[] stored = file.Use(() => file.Dataset(Group(image, 0, 0) + "/Data").Space.Dimensions);
        double width = Side("X", ^1), height = Side("Y", ^2), slices = Side("Z", ^3);
        int channels = Count(channel => Group(image, 0, channel));
        int frames = Count(time => $"{Level(image)}/TimePoint {time}");
        Limits.CheckSize(1, 1, slices * channels * frames);
        var size = new FrameInfo(int.CreateSaturating(width), int.CreateSaturating(height))
        {
            Channels = channels,
            Slices = (int)slices,
            Frames = frames,
        };
        return new StoredImage(metadata.Title, size, () => Open(image, size, metadata));

        double Side(string axis, Index dimension) => Math.Floor(Text.Number(first.GetValueOrDefault("ImageSize" + axis)) ?? metadata.Number(axis)
            ?? (stored.Length == 3 ? stored[dimension] : 0));
    }

    private Frame Open(int image, FrameInfo size, ImarisMetadata metadata)
    {
        Limits.CheckSize(size.Width, size.Height, size.Planes);

        // Chunks that were never written read as zeros, so only the length of the file tells a false size from a true one.
        Limits.CheckUnpacked((double)size.Width * size.Height * size.Planes, file.Length, most: long.MaxValue);
        foreach (int channel in Enumerable.Range(0, size.Channels))
            volumes.Add(new ImarisVolume(file, time => Group(image, time, channel) + "/Data", size));
        MemoryCost cost = Buffers.Held(volumes.Max(volume => volume.WorkingBytes) + volumes.Sum(volume => volume.HeldBytes));
        FrameInfo info = metadata.Describe(size) with { Source = new ReadingState(cost, this) };
        return LazyFrame.Of(info, volumes.Select(volume => volume.Samples), (plane, band) =>
        {
            var (channel, slice, time) = size.Place(plane);
            volumes[channel].Read(slice, time, band);
        });
    }
}
