namespace Faint.Plugins;

/// <summary>
/// A fault that the user can mend. The message is one line, "cause; cure", and the host shows nothing else and exits with 2.
/// </summary>
public sealed class BadInputException(string message, Exception? cause = null) : Exception(message, cause);
