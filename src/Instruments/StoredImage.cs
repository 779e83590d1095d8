using System.Globalization;

namespace Faint.Instruments;

/// <summary>One of a file's images. Its pixels are checked, and its metadata read, only when it is opened.</summary>
internal sealed record StoredImage(string Title, FrameInfo Size, Func<Frame> Open);

/// <summary>Chooses among the images of a file.</summary>
internal static class StoredImages
{
    public static IReadOnlyList<ImageEntry> Entries(this IReadOnlyList<StoredImage> images) =>
        [.. images.Select((image, number) => new ImageEntry(number.ToString(CultureInfo.InvariantCulture), image.Title, image.Size))];

    /// <summary>The image with this number, counted from 0, or else with this title.</summary>
    public static Frame Read(this IReadOnlyList<StoredImage> images, string? part)
    {
        if (int.TryParse(part ?? "0", NumberStyles.None, CultureInfo.InvariantCulture, out int number) && number < images.Count)
            return images[number].Open();
        StoredImage[] named = [.. images.Where(image => image.Title.Equals(part, StringComparison.OrdinalIgnoreCase))];
        if (named is [StoredImage only])
            return only.Open();
        string cause = named.Length == 0 ? $"it has no image [{part}]" : $"{named.Length} of its images are called [{part}]";
        throw new BadInputException(images.Count == 1 ? $"{cause}; leave out the brackets" : $"{cause}; give a number from 0 to {images.Count - 1}");
    }
}
