using Faint.Bregman.Torch.Scenes;

namespace Faint.PoissonDeblur;

internal static class TrainingImages
{
    /// <summary>Every plane of every image in the folders, in an order that is the same on any machine.</summary>
    public static List<CleanImage> Read(IReadOnlyList<string> paths, int patch, CommandContext context)
    {
        List<CleanImage> images = [];
        foreach (string file in paths.SelectMany(path => Files(path, context)))
        {
            context.Cancellation.ThrowIfCancellationRequested();
            Frame frame = context.ReadFrame(file);
            FrameInfo info = frame.Info;
            if (Math.Min(info.Width, info.Height) < patch)
            {
                context.Warn($"{file} is smaller than a patch of {patch} pixels, and is left out");
                continue;
            }

            images.AddRange(Enumerable.Range(0, info.Planes).Select(plane =>
                new CleanImage(Path.GetFileName(file), info.Width, info.Height, frame.ReadPlane(plane))));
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
