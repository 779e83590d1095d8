using System.Runtime.InteropServices;
using Faint.Bregman;
using Microsoft.ML.OnnxRuntime;

namespace Faint.OnnxPrior;

/// <summary>A network from a float32 image of 1 × 1 × height × width to a cleaner one.</summary>
internal sealed class OnnxDenoiser
{
    // A U-Net halves its image several times.
    private const int Multiple = 16;
    private const string Cure = "export a network from one float32 image of 1 x 1 x height x width to another, with a dynamic height and width";

    private readonly InferenceSession session;
    private readonly string path;

    // ONNX Runtime reports to its maker unless this is set when it starts. Outside Windows, .NET's variables do not reach native code.
    static OnnxDenoiser()
    {
        Environment.SetEnvironmentVariable("ORT_DISABLE_TELEMETRY", "1");
        if (!OperatingSystem.IsWindows() && SetVariable("ORT_DISABLE_TELEMETRY\0"u8.ToArray(), "1\0"u8.ToArray(), replace: 1) != 0)
            throw new InvalidOperationException("ONNX Runtime's telemetry could not be turned off.");
    }

    public OnnxDenoiser(string path, int threads)
    {
        this.path = File.Exists(path) ? path : throw new BadInputException($"there is no network {path}; name an ONNX file");
        using var options = new SessionOptions { IntraOpNumThreads = threads, LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL };
        session = Guarded(() => new InferenceSession(path, options));
        if (session.InputNames.Count != 1 || session.OutputMetadata[session.OutputNames[0]].ElementType != typeof(float))
            throw new BadInputException($"{path} has several inputs, or gives no float32; {Cure}");
    }

    /// <summary>Denoises each slice apart, with its last row and column repeated up to a size that the network takes.</summary>
    public float[] Apply(Shape shape, float[] image, CancellationToken cancellation)
    {
        int width = (shape.Width + Multiple - 1) / Multiple * Multiple, height = (shape.Height + Multiple - 1) / Multiple * Multiple;
        float[] padded = new float[width * height], result = new float[image.Length];
        long[] size = [1, 1, height, width];
        using var input = OrtValue.CreateTensorValueFromMemory(padded, size);
        using var run = new RunOptions { LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL };
        for (int start = 0; start < image.Length; start += shape.Width * shape.Height)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int i = 0; i < padded.Length; i++)
                padded[i] = image[start + Math.Min(i / width, shape.Height - 1) * shape.Width + Math.Min(i % width, shape.Width - 1)];
            using var outputs = Guarded(() => session.Run(run, session.InputNames, [input], [session.OutputNames[0]]));
            if (!outputs[0].GetTensorTypeAndShape().Shape.SequenceEqual(size))
                throw new BadInputException($"{path} changes the size of its image; {Cure}");
            for (int y = 0; y < shape.Height; y++)
                outputs[0].GetTensorDataAsSpan<float>().Slice(y * width, shape.Width).CopyTo(result.AsSpan(start + y * shape.Width));
        }

        return Array.TrueForAll(result, float.IsFinite) ? result : throw new BadInputException($"{path} gave NaN or infinity; check it and --sigma");
    }

    [DllImport("libc", EntryPoint = "setenv")]
    private static extern int SetVariable(byte[] name, byte[] value, int replace);

    private T Guarded<T>(Func<T> call)
    {
        try
        {
            return call();
        }
        catch (OnnxRuntimeException fault)
        {
            throw new BadInputException($"ONNX Runtime cannot use {path} ({fault.Message.TrimEnd('.', '\n')}); {Cure}", fault);
        }
    }
}
