namespace Faint.Host.Files;

/// <summary>
/// The frames that parameters name. A batch gets the same object for as long as its files are unchanged, so a filter can keep what it
/// derives from one. Only small ones are held in memory.
/// </summary>
internal sealed class ParameterFrames
{
    private const int MostKept = 16;
    private const long LargestHeld = 16 << 20;

    private readonly Dictionary<string, Frame> kept = [];

    public Frame Get(string name, FrameFiles files)
    {
        List<string> inputs = Inputs.Expand([name], files);
        string key = string.Join('\n', inputs.Select(input => $"{input} {FolderTree.Version(InputName.Of(input).File)}"));
        lock (kept)
        {
            if (kept.TryGetValue(key, out Frame? known))
                return known;
            if (kept.Count >= MostKept)
                kept.Clear();
            inputs = new InputImages(files, takesAll: false, _ => { }).Of(inputs);
            return kept[key] = inputs is [string only] ? Read(only, files) : FileSeries.Join(inputs, files);
        }
    }

    // A large file stays open until nothing uses its frame.
    private static Frame Read(string input, FrameFiles files)
    {
        OpenFrame file = files.Open(input);
        FrameInfo info = file.Frame.Info;
        if ((double)info.Width * info.Height * info.Planes * sizeof(float) > LargestHeld)
            return file.Frame;
        using (file)
            return file.Frame.Load();
    }
}
