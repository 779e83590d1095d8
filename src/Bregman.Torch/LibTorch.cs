using System.Runtime.InteropServices;

namespace Faint.Bregman.Torch;

/// <summary>Finds and loads libtorch, which is too large to ship with every copy.</summary>
public static class LibTorch
{
    /// <summary>The version that TorchSharp was built against.</summary>
    public const string Version = "2.10.0";

    private static readonly Lock Gate = new();
    private static bool loaded;

    /// <summary>Why the CUDA part of libtorch did not load, where there is one and only the rest did.</summary>
    public static string? CudaFault { get; private set; }

    // On Windows, torch.dll is a stub that imports nothing.
    private static string FileName => OperatingSystem.IsWindows() ? "torch_cpu.dll" : OperatingSystem.IsMacOS() ? "libtorch.dylib" : "libtorch.so";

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
                LoadParts(Path.GetFullPath(library));

                // Loading this too stops TorchSharp from searching the NuGet cache, which would hide a broken install.
                NativeLibrary.Load("LibTorchSharp", typeof(Tensor).Assembly, null);
            }
            catch (Exception fault) when (fault is DllNotFoundException or BadImageFormatException)
            {
                throw new DllNotFoundException($"{library} does not load ({Cause(fault)})", fault);
            }

            // TF32 keeps 10 bits of a float's 23, so a GPU that used it would not give the processor's result.
            backends.cudnn.allow_tf32 = false;
            backends.cuda.matmul.allow_tf32 = false;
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

    /// <summary>Does work on libtorch with finalizers held.</summary>
    /// <exception cref="InsufficientMemoryException">A tensor does not fit in the memory of the machine or the GPU.</exception>
    internal static T Run<T>(Func<T> work)
    {
        using var held = Finalizers.Hold();
        try
        {
            return work();
        }
        catch (ExternalException fault) when (IsOutOfMemory(fault.Message))
        {
            throw new InsufficientMemoryException("libtorch cannot allocate a tensor.", fault);
        }
    }

    // The words of the processor's allocator, on any system, and of CUDA's.
    private static bool IsOutOfMemory(string message) =>
        message.Contains("DefaultCPUAllocator", StringComparison.Ordinal) || message.Contains("out of memory", StringComparison.Ordinal);

    private static void LoadParts(string library)
    {
        string folder = Path.GetDirectoryName(library)!;
        if (OperatingSystem.IsMacOS())
        {
            // Each imports those before it, and finds them only if they are loaded.
            foreach (string part in Present(folder, "libomp.dylib", "libc10.dylib", "libtorch_cpu.dylib"))
                NativeLibrary.Load(part);
        }

        NativeLibrary.Load(library);
        if (OperatingSystem.IsWindows() && Present(folder, "torch_cuda.dll") is [string cudaPart])
            LoadCudaOnWindows(cudaPart, folder);
    }

    // A failure here leaves the processor's part usable, as on a machine with no NVIDIA driver.
    private static void LoadCudaOnWindows(string library, string folder)
    {
        try
        {
            NativeLibrary.Load(library);
        }
        catch (Exception fault) when (fault is DllNotFoundException or BadImageFormatException)
        {
            CudaFault = $"{library} does not load ({Cause(fault)})";
            return;
        }

        // These are asked for later by their bare names, and Windows would not look for them in this folder.
        foreach (string part in Present(folder, "cudnn*.dll", "nvrtc*.dll", "nvJitLink*.dll", "caffe2_nvrtc.dll"))
            _ = NativeLibrary.TryLoad(part, out _);
    }

    private static string[] Present(string folder, params string[] patterns) =>
        [.. patterns.SelectMany(pattern => Directory.GetFiles(folder, pattern))];

    private static string Cause(Exception fault)
    {
        string[] lines = fault.Message.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return lines.Skip(1).FirstOrDefault(line => !line.Contains("LibTorchSharp.so: cannot open", StringComparison.Ordinal)) ?? lines[0];
    }
}
