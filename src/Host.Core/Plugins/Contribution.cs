using System.Reflection;
using Faint.Host.Parameters;

namespace Faint.Host.Plugins;

internal enum ContributionKind
{
    Filter,
    Command,
    Format,
}

/// <summary>A filter, command or format that a plugin offers.</summary>
internal sealed record Contribution(ContributionAttribute Declared, ContributionKind Kind, Type Type, IReadOnlyList<Parameter> Parameters)
{
    public string Name => Declared.Name;

    public string Description => Declared.Description;

    public string Category => Declared.Category ?? Finder.Other;

    /// <summary>A whole command, where it declares one.</summary>
    public string? Example => Declared.Example is string words ? $"faint {Name} {words}" : null;

    /// <summary>Reads a type's declarations, and throws if they break the contract. Null if it offers nothing.</summary>
    public static Contribution? Of(Type type)
    {
        if (type.GetCustomAttribute<ContributionAttribute>() is not { } declared)
            return null;
        if (declared.Name is not [>= 'a' and <= 'z', ..] || !declared.Name.All(letter => letter is (>= 'a' and <= 'z') or (>= '0' and <= '9') or '-'))
            throw new InvalidOperationException($"the name '{declared.Name}' is not lower-case letters, digits and hyphens");
        object instance = Instantiate(type);
        ContributionKind kind = instance switch
        {
            Filter => ContributionKind.Filter,
            Command => ContributionKind.Command,
            Format => ContributionKind.Format,
            _ => throw new InvalidOperationException($"{type.Name} is not a Filter, Command or Format"),
        };
        return new Contribution(declared, kind, type, Parameter.DeclaredBy(instance));
    }

    /// <summary>Formats have names of their own, apart from the subcommands'.</summary>
    public bool HasTheNameOf(Contribution other) => other.Name == Name && other.Kind == ContributionKind.Format == (Kind == ContributionKind.Format);

    public T Create<T>() => (T)Instantiate(Type);

    private static object Instantiate(Type type) => Activator.CreateInstance(type, nonPublic: true)!;
}
