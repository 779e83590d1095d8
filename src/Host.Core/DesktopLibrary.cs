using System.Runtime.Loader;
using McMaster.NETCore.Plugins;

namespace Faint.Host;

/// <summary>Host.Desktop, with Avalonia, ScottPlot and Skia. It is loaded only when something is drawn.</summary>
internal static class DesktopLibrary
{
    private static readonly PluginLoader Loader = new(new PluginConfig(Path.Combine(AppContext.BaseDirectory, "desktop", "Host.Desktop.dll"))
    {
        SharedAssemblies = { typeof(IWindow).Assembly.GetName(), typeof(Filter).Assembly.GetName() },
    });

    public static T Create<T>(string type) => (T)Activator.CreateInstance(Loader.LoadDefaultAssembly().GetType(type, throwOnError: true)!)!;

    /// <summary>Lets its libraries find each other by name.</summary>
    public static AssemblyLoadContext.ContextualReflectionScope Enter() => Loader.EnterContextualReflection();
}
