using System.Reflection;

[assembly: Parallelize(Scope = ExecutionScope.MethodLevel)]

namespace Faint.Tests.Support;

/// <summary>Where the build put things, and the data that only some machines have.</summary>
internal static class Places
{
    public static string Root { get; } = Setting("Root");

    public static string Faint { get; } = Path.Combine(Root, "src/Host", Setting("Bin"), OperatingSystem.IsWindows() ? "faint.exe" : "faint");

    public static string Plugin(string name) => Built("tests/Plugins/" + name);

    public static string Built(string project) => Path.Combine(Root, project, Setting("Bin"));

    /// <summary>Skips the test where a partner program is not installed.</summary>
    public static void Require(params string[] files)
    {
        if (files.FirstOrDefault(file => !File.Exists(file)) is string absent)
            Assert.Inconclusive($"{absent} is not installed.");
    }

    public static string LibTorch()
    {
        string folder = Environment.GetEnvironmentVariable("FAINT_LIBTORCH") ?? Setting("LibTorch");
        if (folder.Length == 0)
            Assert.Inconclusive("NuGet has no libtorch for this platform; set FAINT_LIBTORCH.");
        return folder;
    }

    /// <summary>A path under FAINT_DATA, which names the folder that holds data/ and formats/, or data/ itself.</summary>
    public static string Data(string path)
    {
        string? root = Environment.GetEnvironmentVariable("FAINT_DATA");
        if (string.IsNullOrEmpty(root))
            Assert.Inconclusive("FAINT_DATA is not set.");
        return Path.GetFullPath(Path.Combine(root, Directory.Exists(Path.Combine(root, "data")) ? "." : "..", path));
    }

    private static string Setting(string key) =>
        typeof(Places).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(item => item.Key == key).Value ?? "";
}
