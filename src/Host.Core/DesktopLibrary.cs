using System.Reflection;
using System.Runtime.Loader;
using Faint.Host.Plugins;

namespace Faint.Host;

/// <summary>Host.Desktop, with Avalonia, ScottPlot and Skia. It is loaded only when something is drawn.</summary>
internal static class DesktopLibrary
{
    private static readonly Assembly Desktop =
        new PluginContext(Path.Combine(AppContext.BaseDirectory, "desktop", "Host.Desktop.dll"),
            typeof(IWindow).Assembly, unloadable: false).LoadMain();

    public static T Create<T>(string type) => (T)Activator.CreateInstance(Desktop.GetType(type, throwOnError: true)!)!;

    /// <summary>Lets its libraries find each other by name.</summary>
    public static AssemblyLoadContext.ContextualReflectionScope Enter() => AssemblyLoadContext.EnterContextualReflection(Desktop);
}
