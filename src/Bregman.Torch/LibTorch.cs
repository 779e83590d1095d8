using System.Runtime.InteropServices;

namespace Faint.Bregman.Torch;

/// <summary>Finds and loads libtorch, which is too large to ship with every copy.</summary>
public static class LibTorch
{
    /// <summary>The version that TorchSharp was built against.</summary>
    public const string Version = "2.10.0";

    private static readonly Lock Gate = new();
    private static bool loaded;

    private static string FileName => OperatingSystem.IsWindows() ? "torch.dll" : OperatingSystem.IsMacOS() ? "libtorch.dylib" : "libtorch.so";

    /// <summary>Loads libtorch from a folder or from its subfolder <c>lib</c>. After one success, further calls do nothing.</summary>
    /// <exception cref="DllNotFoundException">It is not there or does not load; the message is a clause that says why.</exception>
    public static void Load(string folder)
    {
        lock (Gate)
        {
            if (loaded)
                return;
            string library = new[] { Path.Combine(folder, FileName), Path.Combine(folder, "lib", FileName) }.FirstOrDefault(File.Exists)
                ?? throw new DllNotFoundException($"there is no {FileName} in {folder}");
            try
            {
                // Loading both here stops TorchSharp from searching the NuGet cache, which would hide a broken install.
                NativeLibrary.Load(Path.GetFullPath(library));
                NativeLibrary.Load("LibTorchSharp", typeof(Tensor).Assembly, null);
            }
            catch (Exception fault) when (fault is DllNotFoundException or BadImageFormatException)
            {
                string[] lines = fault.Message.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
                string cause = lines.Skip(1)
                    .FirstOrDefault(line => !line.Contains("LibTorchSharp.so: cannot open", StringComparison.Ordinal)) ?? lines[0];
                throw new DllNotFoundException($"{library} does not load ({cause})", fault);
            }

            loaded = true;
        }
    }

    /// <summary>Puts every later tensor of this process on the first CUDA device. Returns false if there is none.</summary>
    public static bool TryUseCuda()
    {
        if (!cuda.is_available())
            return false;
        set_default_device(CUDA);
        return true;
    }
}
