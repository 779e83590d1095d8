namespace Faint.PoissonDeblur.Checkpoints;

/// <summary>The name of a Python function or class. It is never looked up.</summary>
internal sealed record Global(string Module, string Name);

/// <summary>A reference to data outside the pickle.</summary>
internal sealed class Persistent(object? id)
{
    public object? Id => id;
}

/// <summary>A call that Python would make, kept as data, with what was put into its result. A plain list or dict has no function.</summary>
internal sealed class Call(object? function = null, object? arguments = null)
{
    public object? Function => function;

    public object? Arguments => arguments;

    /// <summary>A list's items, or a dict's keys and values in turn.</summary>
    public List<object?> Items { get; } = [];
}

internal static class PickleValues
{
    /// <summary>A dict's entries that have text for a key. Anything else has none.</summary>
    public static Dictionary<string, object?> Entries(this object? value)
    {
        Dictionary<string, object?> entries = [];
        foreach (object?[] pair in (value as Call)?.Items.Chunk(2) ?? [])
        {
            if (pair is [string key, var item])
                entries[key] = item;
        }

        return entries;
    }
}
