using System.Reflection;
using System.Runtime.Loader;
using McMaster.NETCore.Plugins.Loader;

namespace Faint.Host.Plugins;

/// <summary>A plugin with what it offers or, if it did not load, the reason.</summary>
internal sealed record Plugin(string Name, string Folder, string? Version, IReadOnlyList<Contribution> Contributions, string? Fault);

/// <summary>The plugins, each in a load context of its own that shares only the contract with the host.</summary>
internal sealed class Catalogue : IDisposable
{
    private readonly List<Plugin> plugins = [];
    private readonly List<AssemblyLoadContext> contexts = [];

    /// <summary>A plugin that can be unloaded is read into memory, so its files stay free, but it runs none of its precompiled code.</summary>
    public Catalogue(IEnumerable<string> folders, Action<string> warn, bool unloadable = false) => Add(folders, warn, unloadable);

    /// <summary>Loads further plugins.</summary>
    public void Add(IEnumerable<string> folders, Action<string> warn, bool unloadable)
    {
        foreach (string folder in folders)
        {
            string name = Path.GetFileName(folder);
            try
            {
                string file = PluginFolders.MainAssembly(folder) ?? throw new FileNotFoundException($"it has no {name}.dll");
                name = Path.GetFileNameWithoutExtension(file);
                plugins.Add(Load(name, file, folder, warn, unloadable));
            }
            catch (Exception fault)
            {
                string cause = Cause(fault).Trim().TrimEnd('.');
                plugins.Add(new Plugin(name, folder, null, [], cause));
                warn($"the plugin {name} did not load: {cause}; replace or remove {folder}");
            }
        }
    }

    public IReadOnlyList<Plugin> Plugins => plugins;

    /// <summary>The filters and commands.</summary>
    public IEnumerable<Contribution> Subcommands => All.Where(item => item.Kind != ContributionKind.Format);

    public IEnumerable<Contribution> Formats => All.Where(item => item.Kind == ContributionKind.Format);

    private IEnumerable<Contribution> All => plugins.SelectMany(plugin => plugin.Contributions);

    /// <summary>The filter of this name, in any letter case.</summary>
    public Contribution Filter(string name)
    {
        Contribution[] filters = [.. All.Where(item => item.Kind == ContributionKind.Filter)];
        return Array.Find(filters, item => item.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) ?? throw new BadInputException(
            $"there is no filter '{name}'; {Words.Suggest(name, filters.Select(item => item.Name), "faint list shows those that there are")}");
    }

    public Plugin Owner(Contribution item) => plugins.First(plugin => plugin.Contributions.Contains(item));

    /// <summary>Forgets a plugin. Its code stays for as long as something uses it.</summary>
    public void Remove(Plugin plugin) => plugins.Remove(plugin);

    public void Dispose()
    {
        plugins.Clear();
        contexts.FindAll(context => context.IsCollectible).ForEach(context => context.Unload());
        contexts.Clear();
    }

    private Plugin Load(string name, string file, string folder, Action<string> warn, bool unloadable)
    {
        AssemblyName ours = typeof(Filter).Assembly.GetName();

        // The library's PluginLoader would first parse the plugin's runtime settings, which doubles the time to start.
        AssemblyLoadContextBuilder builder = new AssemblyLoadContextBuilder().SetMainAssemblyPath(file).PreferDefaultLoadContextAssembly(ours);
        contexts.Add((unloadable ? builder.EnableUnloading().PreloadAssembliesIntoMemory() : builder).Build());
        Assembly assembly = unloadable
            ? contexts[^1].LoadFromStream(new MemoryStream(File.ReadAllBytes(file)))
            : contexts[^1].LoadFromAssemblyPath(file);
        if (assembly.GetReferencedAssemblies().FirstOrDefault(other => other.Name == ours.Name)?.Version is { } needed && needed > ours.Version)
        {
            throw new NotSupportedException(
                $"it was built for contract {needed.ToString(2)} and this faint has {ours.Version!.ToString(2)}, so it needs a newer faint");
        }

        Contribution[] offered =
            [.. assembly.GetTypes().Select(Contribution.Of).OfType<Contribution>().OrderBy(item => item.Name, StringComparer.Ordinal)];
        if (offered.Length == 0)
            throw new InvalidOperationException("it has no class with a [Contribution] attribute");

        List<Contribution> kept = [];
        foreach (Contribution item in offered)
        {
            if (Clash(item, kept) is string clash)
                warn($"'{item.Name}' of the plugin {name} is left out, because {clash}; rename it, or remove {folder}");
            else
                kept.Add(item);
        }

        return new Plugin(name, folder, assembly.GetName().Version?.ToString(3), kept, null);
    }

    private string? Clash(Contribution item, List<Contribution> siblings)
    {
        return plugins.Find(plugin => plugin.Contributions.Any(item.HasTheNameOf)) is { } owner ? $"{owner.Name} has that name already"
            : siblings.Exists(item.HasTheNameOf) ? "it uses that name twice"
            : ReservedNames.Clash(item);
    }

    private static string Cause(Exception fault) => fault switch
    {
        ReflectionTypeLoadException { LoaderExceptions: [Exception first, ..] } => Cause(first),
        TargetInvocationException or TypeInitializationException when fault.InnerException is { } inner => Cause(inner),
        BadImageFormatException => "its assembly is damaged, or is not a .NET library",
        _ => fault.Message,
    };
}
