namespace Faint.Host;

/// <summary>A failure that is not the input's fault. The message names the cause and the cure, and the exit code is 1.</summary>
internal sealed class RunFailedException(string message, Exception? cause = null) : Exception(message, cause);
