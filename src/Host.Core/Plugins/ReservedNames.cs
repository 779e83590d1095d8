using Faint.Host.Parameters;

namespace Faint.Host.Plugins;

/// <summary>The names that the host keeps for its commands, its options and a chain's keys.</summary>
internal static class ReservedNames
{
    public static bool IsCommand(string name) =>
        name is "list" or "describe" or "info" or "run" or "open" or "plugin" or "help" or "history" or "schema" or "slurm"
            or "bridge" or "completion";

    /// <summary>Why a contribution cannot stand beside the host's own names, or null.</summary>
    public static string? Clash(Contribution item)
    {
        if (item.Kind == ContributionKind.Format)
            return null;
        if (IsCommand(item.Name))
            return "the host has a command of that name";
        foreach (Parameter parameter in item.Parameters)
        {
            if (OfEveryRun(parameter) || (item.Kind == ContributionKind.Filter && OfFilters(parameter)))
                return $"its parameter {parameter.Name} takes the place of one of the host's";
        }

        return null;
    }

    private static bool OfEveryRun(Parameter parameter) => parameter.Declared.Letter is 'h' or 'q'
        || parameter.Name is "help" or "plugins" or "quiet" or "overwrite" or "threads" or "memory" or "axes";

    private static bool OfFilters(Parameter parameter) => parameter.Declared.Letter == 'o' || parameter.Declared.Positional
        || parameter.Name is "output" or "report" or "preview" or "depth" or "summary" or "resume" or "watch" or "shard" or "dry-run" or "slurm"
            or "slurm-tasks" or "slurm-option" or "filter" or "input" or "as" or "save" or "via";
}
