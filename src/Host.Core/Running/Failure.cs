using System.Diagnostics;
using System.Reflection;
using Faint.Host.Plugins;

namespace Faint.Host.Running;

/// <summary>Turns an exception into one line and an exit code.</summary>
internal static class Failure
{
    public const int Failed = 1, BadInput = 2, Interrupted = 130;

    public static (int Code, string Message) Describe(Exception fault) => Describe(fault, null);

    /// <summary>Says which library could not be loaded, as in "cannot load the native library fftw3". Null for any other fault.</summary>
    public static string? MissingLibrary(Exception fault) => fault switch
    {
        DllNotFoundException => NativeLibrary(fault.Message),
        EntryPointNotFoundException => $"has the wrong version of a native library ({Sentence(fault.Message)})",
        FileNotFoundException { FileName: string name } when IsAssembly(name) => $"cannot load the library {name.Split(',')[0]}",
        FileLoadException { FileName: string name } when IsAssembly(name) => $"cannot load the library {name.Split(',')[0]}",
        _ => null,
    };

    public static int Show(Exception fault, Terminal terminal, string? subject = null)
    {
        var (code, message) = Describe(fault);
        terminal.Error(subject is null || message.Contains(subject, StringComparison.Ordinal) ? message : $"{subject}: {message}");
        if (Environment.GetEnvironmentVariable("FAINT_DEBUG") == "1")
        {
            foreach (string line in fault.ToString().Split('\n'))
                terminal.Error(line);
        }

        return code;
    }

    private static (int Code, string Message) Describe(Exception fault, string? outerPlugin)
    {
        string? plugin = RunningPlugin(fault) ?? outerPlugin;
        string culprit = plugin is null ? "faint" : $"the plugin {plugin}";
        return fault switch
        {
            AggregateException or TypeInitializationException or TargetInvocationException when fault.InnerException is { } inner =>
                Describe(inner, plugin),
            OperationCanceledException => (Interrupted, "interrupted; no unfinished file was left"),
            BadInputException => (BadInput, fault.Message),
            RunFailedException => (Failed, fault.Message),
            OutOfMemoryException => (Failed, "out of memory; pass a smaller --memory, which makes smaller tiles"),
            _ when MissingLibrary(fault) is string library =>
                (Failed, $"{culprit} {library}; install that library, or a build of {plugin ?? "faint"} that has it for this platform"),
            _ => (Failed, $"{culprit} failed with {fault.GetType().Name} ({Sentence(fault.Message)}); "
                + "run again with FAINT_DEBUG=1 and report what it prints"),
        };
    }

    // The innermost one, since a plane is read through every filter that came before.
    private static string? RunningPlugin(Exception fault) => new StackTrace(fault).GetFrames()
        .Select(frame => frame.GetMethod() is { } method ? Catalogue.PluginOf(method.Module.Assembly) : null)
        .FirstOrDefault(name => name is not null);

    // The runtime gives the name only in its message, in quotes. On Linux a line follows for each file that it tried, and one about
    // another file means that the library is there but lacks something.
    private static string NativeLibrary(string message)
    {
        if (message.Split('\'') is not [_, string name, _, ..])
            return $"cannot load a native library ({Sentence(message)})";
        string? detail = Lines(message).Skip(1).FirstOrDefault(line => !IsAbsence(line));
        return $"cannot load the native library {name}" + (detail is null ? " or one that it needs" : $" ({detail})");

        bool IsAbsence(string line) =>
            line.Contains(name, StringComparison.Ordinal) && line.Contains("no such file", StringComparison.OrdinalIgnoreCase);
    }

    private static bool IsAssembly(string name) => name.Contains(", Culture=", StringComparison.Ordinal);

    // libtorch adds its own stack trace to a message.
    private static string Sentence(string message) =>
        string.Join(' ', Lines(message).TakeWhile(line => !line.StartsWith("Exception raised from", StringComparison.Ordinal))).TrimEnd('.');

    private static string[] Lines(string message) => message.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
}
