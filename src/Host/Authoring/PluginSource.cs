using System.IO.Compression;
using Faint.Host.Plugins;

namespace Faint.Host.Authoring;

/// <summary>A built plugin as a user names it: its folder, the folder of its project, or a package, which is unpacked for a while.</summary>
internal sealed class PluginSource : IDisposable
{
    private const long MostBytes = 2L << 30;

    private readonly string? unpacked;

    public PluginSource(string path)
    {
        try
        {
            Folder = File.Exists(path) ? Unpack(path, unpacked = Directory.CreateTempSubdirectory("faint-plugin-").FullName)
                : Directory.Exists(path) ? Built(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)))
                : throw new BadInputException($"there is no {path}; name a plugin's folder or its .nupkg");
        }
        catch (Exception fault)
        {
            Dispose();
            if (fault is InvalidDataException or IOException or UnauthorizedAccessException or ArgumentException)
                throw new BadInputException($"{path} is no usable package ({fault.Message.TrimEnd('.')}); name a plugin's folder or its .nupkg",
                    fault);
            throw;
        }
    }

    public string Folder { get; }

    public string Name => Path.GetFileNameWithoutExtension(PluginFolders.MainAssembly(Folder))!;

    public void Dispose()
    {
        try
        {
            if (unpacked is not null)
                Directory.Delete(unpacked, recursive: true);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // Windows keeps a native library that the plugin has loaded. That is no reason to fail a command that has done its work.
        }
    }

    private static string Built(string folder) => PluginFolders.MainAssembly(folder) is not null ? folder
        : Directory.EnumerateDirectories(folder, "publish", SearchOption.AllDirectories).Where(inner => PluginFolders.MainAssembly(inner) is not null)
            .MaxBy(inner => File.GetLastWriteTimeUtc(PluginFolders.MainAssembly(inner)!))
        ?? throw new BadInputException($"{folder} holds no built plugin; run dotnet publish on its project first");

    private static string Unpack(string package, string into)
    {
        using ZipArchive archive = ZipFile.OpenRead(package);
        if (archive.Entries.Sum(entry => (double)entry.Length) > MostBytes || archive.Entries.Count > 20_000)
            throw new InvalidDataException("it unpacks to over 2 GB or 20,000 files");

        // This refuses an entry whose name leads out of the folder.
        archive.ExtractToDirectory(Path.Combine(into, "package"));
        string[] libraries = Directory.Exists(Path.Combine(into, "package/lib")) ? Directory.GetDirectories(Path.Combine(into, "package/lib")) : [];
        if (Directory.GetFiles(Path.Combine(into, "package"), "*.nuspec") is not [string manifest] || libraries.Length == 0)
            throw new InvalidDataException("it has no manifest, or nothing under lib");
        string folder = Path.Combine(into, "plugin", Path.GetFileNameWithoutExtension(manifest));
        Directory.CreateDirectory(Path.Combine(into, "plugin"));
        Directory.Move(libraries.MaxBy(library => Words.Number(Path.GetFileName(library).Replace("net", "", StringComparison.Ordinal)) ?? 0)!,
            folder);

        // The package's name need not be its assembly's.
        if (PluginFolders.MainAssembly(folder) is null && Directory.GetFiles(folder, "*.runtimeconfig.json") is [string settings])
            Directory.Move(folder, folder = Path.Combine(into, "plugin", Path.GetFileName(settings)[..^".runtimeconfig.json".Length]));
        return PluginFolders.MainAssembly(folder) is not null ? folder : throw new InvalidDataException("it has no assembly of the package's name");
    }
}
