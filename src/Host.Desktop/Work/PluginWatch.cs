using Faint.Host.Plugins;

namespace Faint.Desktop.Work;

/// <summary>Keeps the catalogue in step with the plugin folders. A folder is loaded once it has stopped changing, so not half copied.</summary>
internal sealed class PluginWatch(Catalogue catalogue, IReadOnlyList<string> named)
{
    private readonly Dictionary<string, string> loaded = [];
    private Dictionary<string, string> seen = [];

    /// <summary>The files of each plugin, in brief. It reads the disk, so call it in the background.</summary>
    public Dictionary<string, string> Look()
    {
        try
        {
            return PluginFolders.Find(named.Where(Directory.Exists), _ => { }).ToDictionary(folder => folder, folder => string.Join(
                ';', new DirectoryInfo(folder).EnumerateFiles().Select(file => $"{file.Name} {file.Length} {file.LastWriteTimeUtc.Ticks}")));
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return seen;
        }
    }

    /// <summary>Returns whether the catalogue changed.</summary>
    public bool Update(Dictionary<string, string> now, Action<string> warn)
    {
        if (loaded.Count == 0)
        {
            foreach (Plugin plugin in catalogue.Plugins.Where(plugin => now.ContainsKey(plugin.Folder)))
                loaded[plugin.Folder] = now[plugin.Folder];
        }

        string[] changed = [.. now.Keys.Union(loaded.Keys).Where(folder =>
            now.GetValueOrDefault(folder) == seen.GetValueOrDefault(folder) && now.GetValueOrDefault(folder) != loaded.GetValueOrDefault(folder))];
        seen = now;
        foreach (string folder in changed)
        {
            catalogue.Plugins.Where(plugin => plugin.Folder == folder).ToList().ForEach(catalogue.Remove);
            loaded.Remove(folder);
            if (now.TryGetValue(folder, out string? files) && loaded.TryAdd(folder, files))
                catalogue.Add([folder], warn, unloadable: true);
        }

        return changed.Length > 0;
    }
}
