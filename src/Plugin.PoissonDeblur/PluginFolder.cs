namespace Faint.PoissonDeblur;

internal static class PluginFolder
{
    public static string Path { get; } = System.IO.Path.GetDirectoryName(typeof(PluginFolder).Assembly.Location)!;
}
