namespace Faint.Host.Plugins;

/// <summary>Where plugins are looked for. The current folder is never among these unasked, because a plugin is trusted code.</summary>
internal static class PluginFolders
{
    /// <summary>Where the user's own things are kept.</summary>
    public static string Home => Environment.GetEnvironmentVariable("FAINT_HOME") is { Length: > 0 } home
        ? Path.GetFullPath(home)
        : Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify),
            "faint");

    public static string OfUser => Path.Combine(Home, "plugins");

    /// <summary>The folders of the plugins that faint plugin install has put in place.</summary>
    public static List<string> Installed(Action<string> warn) => Directory.Exists(OfUser) ? Within(OfUser, warn) : [];

    /// <summary>
    /// The plugins to load for a command line. Windows cannot delete a library that is loaded, so a command that may delete an installed
    /// plugin starts without those.
    /// </summary>
    public static List<string> For(string[] args, Action<string> warn)
    {
        List<string> folders = Find(Named(args), warn);
        return ChangesInstalled(args) ? folders.FindAll(folder => Path.GetDirectoryName(folder) != OfUser) : folders;
    }

    /// <summary>Whether the command is plugin install or plugin remove. Only --plugins and switches can stand before those words.</summary>
    public static bool ChangesInstalled(string[] args)
    {
        List<string> words = [];
        for (int i = 0; i < args.Length; i++)
        {
            if (args[i] == "--plugins")
                i++;
            else if (!args[i].StartsWith('-'))
                words.Add(args[i]);
        }

        return words is ["plugin", "install" or "remove", ..];
    }

    /// <summary>One folder for each plugin: the bundled ones, then those of --plugins, of FAINT_PLUGINS and of the user.</summary>
    public static List<string> Find(IEnumerable<string> named, Action<string> warn)
    {
        List<string> roots = [Path.Combine(AppContext.BaseDirectory, "plugins")];
        foreach (string root in named)
        {
            roots.Add(Directory.Exists(root)
                ? root
                : throw new BadInputException($"--plugins: there is no folder {root}; name a plugin's folder, or one that holds several"));
        }

        string variable = Environment.GetEnvironmentVariable("FAINT_PLUGINS") ?? "";
        foreach (string root in variable.Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries))
        {
            roots.Add(root);
            if (!Directory.Exists(root))
                warn($"FAINT_PLUGINS names {root}, which is not a folder; correct the variable");
        }

        if (Path.IsPathRooted(OfUser))
            roots.Add(OfUser);
        List<string> folders = [];
        foreach (string root in roots.FindAll(Directory.Exists))
            folders.AddRange(Within(root, warn).FindAll(folder => !folders.Contains(folder)));
        return folders;
    }

    /// <summary>The values of --plugins, which are needed before the subcommands are known.</summary>
    public static List<string> Named(string[] args)
    {
        List<string> folders = [];
        for (int i = 0; i < args.Length && args[i] != "--"; i++)
        {
            if (args[i] == "--plugins" && i + 1 < args.Length)
                folders.Add(args[++i]);
            else if (args[i].StartsWith("--plugins=", StringComparison.Ordinal))
                folders.Add(args[i]["--plugins=".Length..]);
        }

        return folders;
    }

    /// <summary>The assembly named after the folder or, failing that, after its only .deps.json.</summary>
    public static string? MainAssembly(string folder)
    {
        string named = Path.Combine(folder, Path.GetFileName(folder) + ".dll");
        return File.Exists(named) ? named
            : Directory.GetFiles(folder, "*.deps.json") is [string deps] ? deps[..^"deps.json".Length] + "dll"
            : null;
    }

    private static List<string> Within(string root, Action<string> warn)
    {
        root = Path.TrimEndingDirectorySeparator(Path.GetFullPath(root));
        try
        {
            if (MainAssembly(root) is not null)
                return [root];
            List<string> folders = new List<string>(Directory.GetDirectories(root)).FindAll(folder => !Path.GetFileName(folder).StartsWith('.'));
            folders.Sort(string.CompareOrdinal);
            return folders;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            warn($"cannot look for plugins in {root} ({fault.Message}); check its permissions");
            return [];
        }
    }
}
