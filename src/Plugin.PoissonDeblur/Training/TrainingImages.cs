using Faint.Bregman;
using Faint.Bregman.Torch.Scenes;
using Faint.Bregman.Torch.Training;

namespace Faint.PoissonDeblur;

internal static class TrainingImages
{
    /// <summary>Every plane, or every colour picture, in the folders, in an order that is the same on any machine.</summary>
    public static List<CleanImage> Read(IReadOnlyList<string> paths, TrainingOptions options, CommandContext context)
    {
        List<CleanImage> images = [];
        foreach (string file in paths.SelectMany(path => Files(path, context)))
        {
            context.Cancellation.ThrowIfCancellationRequested();
            Frame frame = context.ReadFrame(file);
            FrameInfo info = frame.Info;
            if (Math.Min(info.Width, info.Height) < options.Patch)
            {
                context.Warn($"{file} is smaller than a patch of {options.Patch} pixels, and is left out");
                continue;
            }

            var shape = new Shape(info.Width, info.Height, info.Channels == options.Channels ? info.Channels : 1);
            float? white = options.Channels > 1 && info.IntegerBits == 8 ? 255 : null;
            images.AddRange(Enumerable.Range(0, info.Planes).Chunk(shape.Channels).Select(planes =>
                new CleanImage(Path.GetFileName(file), shape, [.. planes.SelectMany(frame.ReadPlane)], white)));
        }

        int files = images.DistinctBy(image => image.Name).Count();
        return files >= 2
            ? images
            : throw new BadInputException($"{string.Join(", ", paths)} gave {files} usable images; give at least two, since one is held out");
    }

    private static IEnumerable<string> Files(string path, CommandContext context) =>
        Directory.Exists(path) ? Directory.EnumerateFiles(path, "*", new EnumerationOptions { RecurseSubdirectories = true })
            .Where(context.IsImage).Order(StringComparer.Ordinal)
        : File.Exists(path) ? [path]
        : throw new BadInputException($"there is no folder {path}; check the name");
}
