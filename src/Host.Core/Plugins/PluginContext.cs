using System.Reflection;
using System.Runtime.Loader;

namespace Faint.Host.Plugins;

/// <summary>A plugin's own libraries, which its deps.json names or which lie beside it.</summary>
/// <param name="file">Its main assembly.</param>
/// <param name="shared">This assembly and those that it refers to are the host's, even where the plugin has a copy.</param>
/// <param name="unloadable">Whether it can be unloaded. Its assemblies are then read into memory, so their files stay free.</param>
internal sealed class PluginContext(string file, Assembly shared, bool unloadable) : AssemblyLoadContext(Path.GetFileName(file), unloadable)
{
    private readonly AssemblyDependencyResolver resolver = new(file);

    public Assembly LoadMain() => Open(file);

    protected override Assembly? Load(AssemblyName name) =>
        (resolver.ResolveAssemblyToPath(name) ?? Beside(name.Name + ".dll")) is string path && !IsShared(name.Name) ? Open(path) : null;

    // .NET itself looks beside an assembly, but not for one that was read into memory.
    protected override nint LoadUnmanagedDll(string name)
    {
        string[] names = OperatingSystem.IsWindows() ? [name + ".dll"] : [name + ".so", $"lib{name}.so", name + ".dylib", $"lib{name}.dylib"];
        string? path = resolver.ResolveUnmanagedDllToPath(name)
            ?? (IsCollectible ? names.Append(name).Select(Beside).FirstOrDefault(found => found is not null) : null);
        return path is null ? 0 : LoadUnmanagedDllFromPath(path);
    }

    private Assembly Open(string path) => IsCollectible ? LoadFromStream(new MemoryStream(File.ReadAllBytes(path))) : LoadFromAssemblyPath(path);

    private bool IsShared(string? name) => name == shared.GetName().Name || Array.Exists(shared.GetReferencedAssemblies(), own => own.Name == name);

    private string? Beside(string name) => Path.Combine(Path.GetDirectoryName(file)!, name) is var path && File.Exists(path) ? path : null;
}
