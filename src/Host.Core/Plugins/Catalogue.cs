using System.Reflection;
using Faint.Host.CommandLine;
using McMaster.NETCore.Plugins;

namespace Faint.Host.Plugins;

/// <summary>A plugin with what it offers or, if it did not load, the reason.</summary>
internal sealed record Plugin(string Name, string Folder, string? Version, IReadOnlyList<Contribution> Contributions, string? Fault);

/// <summary>The plugins, each in a load context of its own that shares only the contract with the host.</summary>
internal sealed class Catalogue
{
    private readonly List<Plugin> plugins = [];

    public Catalogue(IEnumerable<string> folders, Action<string> warn)
    {
        foreach (string folder in folders)
        {
            string name = Path.GetFileName(folder);
            try
            {
                string file = PluginFolders.MainAssembly(folder) ?? throw new FileNotFoundException($"it has no {name}.dll");
                name = Path.GetFileNameWithoutExtension(file);
                plugins.Add(Load(name, file, folder, warn));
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

    private Plugin Load(string name, string file, string folder, Action<string> warn)
    {
        Assembly assembly = PluginLoader.CreateFromAssemblyFile(file, sharedTypes: [typeof(Filter)]).LoadDefaultAssembly();
        AssemblyName ours = typeof(Filter).Assembly.GetName();
        if (assembly.GetReferencedAssemblies().FirstOrDefault(other => other.Name == ours.Name)?.Version is { } needed && needed > ours.Version)
        {
            throw new NotSupportedException(
                $"it was built for contract {needed.ToString(2)} and this faint has {ours.Version!.ToString(2)}, so it needs a newer faint");
        }

        Contribution[] offered = [.. assembly.GetTypes().Select(Contribution.Of).OfType<Contribution>().OrderBy(item => item.Name)];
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
        bool Same(Contribution other) => other.Name == item.Name && other.Kind == ContributionKind.Format == (item.Kind == ContributionKind.Format);
        return plugins.Find(plugin => plugin.Contributions.Any(Same)) is { } owner ? $"{owner.Name} has that name already"
            : siblings.Exists(Same) ? "it uses that name twice"
            : HostOptions.Clash(item);
    }

    private static string Cause(Exception fault) => fault switch
    {
        ReflectionTypeLoadException { LoaderExceptions: [Exception first, ..] } => Cause(first),
        TargetInvocationException or TypeInitializationException when fault.InnerException is { } inner => Cause(inner),
        BadImageFormatException => "its assembly is damaged, or is not a .NET library",
        _ => fault.Message,
    };
}
