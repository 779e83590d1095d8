namespace Faint.Plugins;

/// <summary>A subcommand that is not a filter. It is found, and given its parameters, as a <see cref="Filter"/> is.</summary>
public abstract class Command
{
    /// <summary>Does the work.</summary>
    /// <exception cref="BadInputException">The parameters, or the files that they name, cannot be used.</exception>
    public abstract void Run(CommandContext context);
}
