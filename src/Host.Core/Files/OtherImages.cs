namespace Faint.Host.Files;

/// <summary>The images of a file beside the one that was opened, which writing in place must not lose.</summary>
internal static class OtherImages
{
    public static int CountImages(this OpenFrame file, FrameFiles files)
    {
        lock (file.Stream)
        {
            long position = file.Stream.Position;
            file.Stream.Position = 0;
            int images = files.Named(file.Format).CountImages(file.Stream);
            file.Stream.Position = position;
            return images;
        }
    }

    /// <summary>Refuses a result that would replace its own input and hold fewer images than that does.</summary>
    public static void CheckKept(string input, OpenFrame file, string output, FrameInfo result, FrameFiles files)
    {
        if (!FileIdentity.AreSame(InputName.Of(input).File, output))
            return;
        int images = file.CountImages(files);
        if (files.Writer(output).Format.CountImages(result) < images)
            throw new BadInputException($"{output} holds {images} images, and the result would take the place of them all; choose another name");
    }
}
