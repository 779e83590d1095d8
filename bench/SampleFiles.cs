using Faint.Host.Files;
using Faint.Host.Plugins;

namespace Faint.Bench;

/// <summary>Writes samples as a camera's software would: 16-bit integers, with no history and no noise model of ours.</summary>
internal static class SampleFiles
{
    private static readonly FrameFiles Files = new(new Catalogue(PluginFolders.Find([], Console.Error.WriteLine), Console.Error.WriteLine));

    public static string Place(string name) => Path.Combine(Lab.Root, "samples", name);

    public static void Write(string name, Frame frame)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Place(name))!);
        Files.Write(frame, Place(name), new WriteOptions { Depth = 16 }, overwrite: true);
    }
}
