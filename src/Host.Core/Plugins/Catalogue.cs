using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.Loader;
using Faint.Host.Running;

namespace Faint.Host.Plugins;

/// <summary>A plugin with what it offers or, if it did not load, the reason.</summary>
internal sealed record Plugin(string Name, string Folder, string? Version, IReadOnlyList<Contribution> Contributions, string? Fault);

/// <summary>The plugins, each in a load context of its own that shares only the contract with the host.</summary>
internal sealed class Catalogue : IDisposable
{
    private static readonly ConditionalWeakTable<AssemblyLoadContext, string> Names = [];

    private readonly List<Plugin> plugins = [];
    private readonly List<AssemblyLoadContext> contexts = [];

    /// <summary>A plugin that can be unloaded is read into memory, so its files stay free, but it runs none of its precompiled code.</summary>
    public Catalogue(IEnumerable<string> folders, Action<string> warn, bool unloadable = false) => Add(folders, warn, unloadable);

    /// <summary>Loads further plugins.</summary>
    public void Add(IEnumerable<string> folders, Action<string> warn, bool unloadable)
    {
        // This is most of the time to start, so two threads share it, and it shuns LINQ. Names are then claimed in order.
        List<string> all = [.. folders];
        var (loaded, taken) = (new Plugin[all.Count], -1);
        var helper = new Thread(Work);
        helper.Start();
        Work();
        helper.Join();
        foreach (Plugin plugin in loaded)
        {
            if (plugin.Fault is not null)
                warn($"the plugin {plugin.Name} did not load: {plugin.Fault}; replace or remove {plugin.Folder}");
            List<Contribution> kept = [];
            foreach (Contribution item in plugin.Contributions)
            {
                if (Clash(item, kept) is string clash)
                    warn($"'{item.Name}' of the plugin {plugin.Name} is left out, because {clash}; rename it, or remove {plugin.Folder}");
                else
                    kept.Add(item);
            }

            plugins.Add(plugin with { Contributions = kept });
        }

        void Work()
        {
            for (int next; (next = Interlocked.Increment(ref taken)) < all.Count;)
                loaded[^(next + 1)] = Load(all[^(next + 1)], unloadable);
        }
    }

    public IReadOnlyList<Plugin> Plugins => plugins;

    /// <summary>The filters and commands.</summary>
    public IEnumerable<Contribution> Subcommands => All.Where(item => item.Kind != ContributionKind.Format);

    public IEnumerable<Contribution> Filters => All.Where(item => item.Kind == ContributionKind.Filter);

    public IEnumerable<Contribution> Formats => All.Where(item => item.Kind == ContributionKind.Format);

    private IEnumerable<Contribution> All => plugins.SelectMany(plugin => plugin.Contributions);

    /// <summary>The filter of this name, in any letter case.</summary>
    public Contribution Filter(string name) =>
        Filters.FirstOrDefault(item => item.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) ?? throw new BadInputException(
            $"there is no filter '{name}'; "
            + Finder.Suggest(name, Filters, Filters.Select(item => item.Name), "faint list shows those that there are"));

    public Plugin Owner(Contribution item) => plugins.First(plugin => plugin.Contributions.Contains(item));

    /// <summary>The name of the plugin that brought an assembly. Null for those of the host, the contract and .NET.</summary>
    public static string? PluginOf(Assembly assembly) =>
        AssemblyLoadContext.GetLoadContext(assembly) is { } context && Names.TryGetValue(context, out string? name) ? name : null;

    /// <summary>Forgets a plugin. Its code stays for as long as something uses it.</summary>
    public void Remove(Plugin plugin) => plugins.Remove(plugin);

    public void Dispose()
    {
        plugins.Clear();
        contexts.FindAll(context => context.IsCollectible).ForEach(context => context.Unload());
        contexts.Clear();
    }

    private Plugin Load(string folder, bool unloadable)
    {
        string name = Path.GetFileName(folder);
        try
        {
            string file = PluginFolders.MainAssembly(folder) ?? throw new FileNotFoundException($"it has no {name}.dll");
            name = Path.GetFileNameWithoutExtension(file);
            return Load(name, file, folder, unloadable);
        }
        catch (Exception fault)
        {
            return new Plugin(name, folder, null, [], Cause(fault).Trim().TrimEnd('.'));
        }
    }

    private Plugin Load(string name, string file, string folder, bool unloadable)
    {
        AssemblyName ours = typeof(Filter).Assembly.GetName();

        var context = new PluginContext(file, typeof(Filter).Assembly, unloadable);
        lock (contexts)
            contexts.Add(context);
        Names.Add(context, name);
        Assembly assembly = context.LoadMain();
        if (Array.Find(assembly.GetReferencedAssemblies(), other => other.Name == ours.Name)?.Version is { } needed && needed > ours.Version)
        {
            throw new NotSupportedException(
                $"it was built for contract {needed.ToString(2)} and this faint has {ours.Version!.ToString(2)}, so it needs a newer faint");
        }

        List<Contribution> offered = [];
        foreach (Type type in AttributedTypes.Of(assembly))
        {
            if (Contribution.Of(type) is { } item)
                offered.Insert(offered.FindLastIndex(other => string.CompareOrdinal(other.Name, item.Name) <= 0) + 1, item);
        }

        return offered.Count > 0 ? new Plugin(name, folder, assembly.GetName().Version?.ToString(3), offered, null)
            : throw new InvalidOperationException("it has no class with a [Contribution] attribute");
    }

    private string? Clash(Contribution item, List<Contribution> siblings) =>
        plugins.Find(plugin => plugin.Contributions.Any(item.HasTheNameOf)) is { } owner ? $"{owner.Name} has that name already"
        : siblings.Exists(item.HasTheNameOf) ? "it uses that name twice"
        : ReservedNames.Clash(item);

    private static string Cause(Exception fault) => fault switch
    {
        TargetInvocationException or TypeInitializationException when fault.InnerException is { } inner => Cause(inner),
        BadImageFormatException => "its assembly is damaged, or is not a .NET library",
        _ => Failure.MissingLibrary(fault) is string library ? $"it {library}" : fault.Message,
    };
}
