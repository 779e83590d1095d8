using Faint.Bregman.Torch;

namespace Faint.PoissonDeblur;

/// <summary>The parameter that says where libtorch is.</summary>
internal sealed class LibTorchOptions
{
    private const string Cure = "build faint with 'dotnet publish src/Host -c Release -p:LibTorch=cpu -o DIR', or unpack libtorch "
        + $"{LibTorch.Version} from pytorch.org and name its folder with --libtorch or FAINT_LIBTORCH";

    [Parameter($"The folder of libtorch {LibTorch.Version}. The default is `FAINT_LIBTORCH`, or the copy that the build made.",
        IsPath = true, Advanced = true)]
    public string? Libtorch { get; set; }

    public void Load(bool cuda = false)
    {
        string bundled = Path.Combine(Models.Shelf.Folder, "libtorch");
        string? named = Libtorch ?? Environment.GetEnvironmentVariable("FAINT_LIBTORCH");
        if (string.IsNullOrEmpty(named) && !Directory.Exists(bundled))
            throw new BadInputException($"this needs libtorch, which is not installed; {Cure}");
        try
        {
            LibTorch.Load(string.IsNullOrEmpty(named) ? bundled : named);
        }
        catch (DllNotFoundException fault)
        {
            throw new BadInputException($"{fault.Message}; {Cure}", fault);
        }

        if (cuda && LibTorch.CudaFault is string cause)
            throw new BadInputException($"{cause}; install NVIDIA's driver and the whole CUDA build of libtorch, or stay on the processor");
        if (cuda && !LibTorch.TryUseCuda())
            throw new BadInputException("libtorch finds no CUDA device; use an NVIDIA GPU with the CUDA build of libtorch, or stay on the processor");
    }
}
