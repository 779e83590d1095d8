using Faint.Host.Plugins;

namespace Faint.Host.Authoring;

/// <summary>Puts plugins into the user's folder, and takes them out. A plugin arrives and leaves by one rename, so it is never half there.</summary>
internal static class Installer
{
    public static Plugin Install(PluginSource source, Catalogue present, bool overwrite)
    {
        string place = Path.Combine(PluginFolders.OfUser, source.Name);
        if (Directory.Exists(place) && !overwrite)
            throw new BadInputException($"{source.Name} is installed already; pass --overwrite to replace it");
        Plugin plugin = Load(source, inMemory: true);
        foreach (Plugin other in Neighbours(place, present).Where(other => other.Folder != source.Folder))
        {
            if (plugin.Contributions.FirstOrDefault(item => other.Contributions.Any(item.HasTheNameOf)) is { } taken)
                throw new BadInputException($"{other.Name} has the name '{taken.Name}' already; rename it in {source.Name}, or remove {other.Name}");
        }

        Guarded(place, () =>
        {
            string fresh = Aside(place, "new");
            Delete(fresh);
            try
            {
                Copy(source.Folder, fresh);
                Retire(place);
                Directory.Move(fresh, place);
            }
            finally
            {
                Delete(fresh);
            }

            Delete(Aside(place, "old"));
        });
        return plugin with { Folder = place };
    }

    /// <summary>Takes a plugin's name, or the folder or package that it was installed from.</summary>
    public static string Remove(string name, Catalogue present)
    {
        string[] installed = Directory.Exists(PluginFolders.OfUser)
            ? [.. Directory.GetDirectories(PluginFolders.OfUser).Select(folder => Path.GetFileName(folder))]
            : [];
        if (!installed.Contains(name) && Path.Exists(name))
        {
            using var source = new PluginSource(name);
            name = source.Name;
        }

        if (!installed.Contains(name))
        {
            throw new BadInputException(present.Plugins.FirstOrDefault(plugin => plugin.Name == name) is { } other
                ? $"{name} was not put there by faint plugin install; it is in {other.Folder}"
                : $"no plugin {name} is installed; {Words.Suggest(name, installed, "faint list shows those that are")}");
        }

        string place = Path.Combine(PluginFolders.OfUser, name);
        Guarded(place, () =>
        {
            Retire(place);
            Delete(Aside(place, "old"));
        });
        return name;
    }

    /// <summary>The plugin on its own. Whatever the host would warn of is refused.</summary>
    /// <param name="source">The plugin's files.</param>
    /// <param name="inMemory">Leaves the files free to be replaced. But the plugin cannot then find those that it brings, so it must not run.</param>
    public static Plugin Load(PluginSource source, bool inMemory)
    {
        List<string> warnings = [];
        Plugin plugin = new Catalogue([source.Folder], warnings.Add, unloadable: inMemory).Plugins[0];
        return plugin.Fault is not null ? throw new BadInputException($"{plugin.Name} does not load: {plugin.Fault}; mend it and publish it again")
            : warnings is [string first, ..] ? throw new BadInputException(first)
            : plugin;
    }

    // The host passes over folders whose names start with a dot.
    private static string Aside(string place, string age) => Path.Combine(Path.GetDirectoryName(place)!, $".{Path.GetFileName(place)}.{age}");

    // The plugin that is about to be replaced must stay unloaded, so the command has loaded none of the installed ones.
    private static IEnumerable<Plugin> Neighbours(string place, Catalogue present)
    {
        StringComparison letterCase = OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        var installed = new Catalogue(PluginFolders.Installed(_ => { }).Where(IsElsewhere), _ => { });
        return present.Plugins.Where(plugin => IsElsewhere(plugin.Folder)).Concat(installed.Plugins);

        bool IsElsewhere(string folder) => !folder.Equals(place, letterCase);
    }

    private static void Copy(string from, string to)
    {
        foreach (string file in Directory.GetFiles(from, "*", SearchOption.AllDirectories))
        {
            string copy = Path.Combine(to, Path.GetRelativePath(from, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }
    }

    private static void Retire(string place)
    {
        Delete(Aside(place, "old"));
        if (!Directory.Exists(place))
            return;
        MakeDeletable(place);
        Directory.Move(place, Aside(place, "old"));
    }

    private static void Delete(string folder)
    {
        if (!Directory.Exists(folder))
            return;
        MakeDeletable(folder);
        Directory.Delete(folder, recursive: true);
    }

    // Windows deletes no file that is read-only, or that another run has loaded. The second throws here, while the plugin is still whole.
    private static void MakeDeletable(string folder)
    {
        var root = new DirectoryInfo(folder);
        if (!OperatingSystem.IsWindows() || root.LinkTarget is not null)
            return;
        var ownFiles = new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = FileAttributes.ReparsePoint };
        foreach (FileInfo file in root.GetFiles("*", ownFiles))
        {
            file.IsReadOnly = false;
            file.Open(FileMode.Open, FileAccess.ReadWrite, FileShare.Delete).Dispose();
        }
    }

    private static void Guarded(string place, Action change)
    {
        try
        {
            change();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new RunFailedException(
                $"cannot change {place} ({fault.Message.TrimEnd('.')}); close other runs of faint, and check its permissions", fault);
        }
    }
}
