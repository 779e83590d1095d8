namespace Faint.Host.Running;

/// <summary>Turns an exception into one line and an exit code.</summary>
internal static class Failure
{
    public const int Failed = 1, BadInput = 2, Interrupted = 130;

    public static (int Code, string Message) Describe(Exception fault) => fault switch
    {
        AggregateException { InnerException: { } inner } => Describe(inner),
        OperationCanceledException => (Interrupted, "interrupted; no unfinished file was left"),
        BadInputException => (BadInput, fault.Message),
        RunFailedException => (Failed, fault.Message),
        OutOfMemoryException => (Failed, "out of memory; pass a smaller --memory, which makes smaller tiles"),
        _ => (Failed, $"{fault.TargetSite?.Module.Assembly.GetName().Name} failed with {fault.GetType().Name} "
            + $"({fault.Message.TrimEnd('.')}); run again with FAINT_DEBUG=1 and report what it prints"),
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
}
