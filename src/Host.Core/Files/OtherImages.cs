namespace Faint.Host.Files;

/// <summary>The images of a file beside the one that was opened, which the user must hear of and writing in place must not lose.</summary>
internal static class OtherImages
{
    /// <summary>A file of one image may list none.</summary>
    public static IReadOnlyList<ImageEntry> ListImages(this OpenFrame file) => FrameFiles.Reading(file.Path, () =>
    {
        using var source = new PathSource(file.Path);
        return file.Reader.ListImages(source);
    });

    public static int CountImages(this OpenFrame file) => file.ListImages() is { Count: > 0 } images
        ? images.Count
        : FrameFiles.Reading(file.Path, () =>
        {
            using var source = new PathSource(file.Path);
            return source.IsFolder ? 1 : file.Reader.CountImages(source.Stream);
        });

    /// <summary>A warning for an input that names none of its several images, or null.</summary>
    public static string? Warning(string input, OpenFrame file, string cure)
    {
        try
        {
            return InputName.Of(input).Part is null && file.ListImages() is [_, ImageEntry second, ..] images
                ? $"only the first of its {images.Count} images is taken; {cure}name one, as in {Words.ForShell($"{file.Path}[{second.Part}]")}"
                : null;
        }
        catch (BadInputException fault)
        {
            return $"its first image is taken, and any others cannot be listed: {fault.Message}";
        }
    }

    /// <summary>Refuses a result that would replace its own input and hold fewer images than that does, or break up a set of files.</summary>
    public static void CheckKept(string input, OpenFrame file, string output, FrameInfo result, FrameFiles files)
    {
        bool isInput = FileIdentity.AreSame(InputName.Of(input).File, output);
        if (file.Source.Siblings is [_, ..] siblings && (isInput || siblings.Any(sibling => FileIdentity.AreSame(sibling, output))))
            throw new BadInputException($"{output} is one of the {siblings.Count + 1} files that hold {input}; choose another name");
        if (file.Source.IsFolder && RealPath.IsInside(RealPath.Of(output), file.Source.Real))
            throw new BadInputException($"{output} would lie inside the image {input}; write it elsewhere");
        if (RealPath.IsInside(file.Source.Real, RealPath.Of(output)))
            throw new BadInputException($"{output} holds the image {input}; choose another name");
        if (!isInput)
            return;
        int images = file.CountImages();
        if (files.Writer(output).Format.CountImages(result) < images)
            throw new BadInputException($"{output} holds {images} images, and the result would take the place of them all; choose another name");
    }
}
