using System.Text.Json;
using Faint.Host.Files;
using Faint.Host.Plugins;

namespace Faint.Desktop;

/// <summary>What the window remembers between runs.</summary>
internal sealed record Settings
{
    private const int Newest = 1;

    public int Version { get; init; } = Newest;

    public string Theme { get; set; } = "System";

    public List<string> Recent { get; init; } = [];

    /// <summary>Null for settings that are not to be saved.</summary>
    private string? Path { get; init; }

    /// <summary>A file that is damaged, or from a later version, is left as it is.</summary>
    public static Settings Load(string? path = null)
    {
        path ??= System.IO.Path.Combine(PluginFolders.Home, "window.json");
        try
        {
            return !File.Exists(path) ? new Settings { Path = path }
                : JsonSerializer.Deserialize<Settings>(File.ReadAllText(path), JsonSerializerOptions.Web) is
                {
                    Version: <= Newest,
                    Recent: not null
                } read
                    ? read with { Path = path }
                : new Settings();
        }
        catch (Exception fault) when (fault is JsonException or IOException or UnauthorizedAccessException)
        {
            return new Settings();
        }
    }

    public void Remember(string file)
    {
        Recent.Remove(file);
        Recent.Insert(0, file);
        Recent.RemoveAll(each => Recent.IndexOf(each) >= 10);
        Save();
    }

    public void Save()
    {
        try
        {
            if (Path is not null)
                OutputFile.WriteText(Path, overwrite: true, JsonSerializer.Serialize(this, JsonSerializerOptions.Web));
        }
        catch (RunFailedException)
        {
            // Forgetting a recent file is no reason to stop someone's work.
        }
    }
}
