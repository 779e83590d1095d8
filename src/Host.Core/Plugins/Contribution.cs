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
internal sealed record Contribution(
    string Name, string Description, ContributionKind Kind, Type Type, IReadOnlyList<Parameter> Parameters)
{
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
        return new Contribution(declared.Name, declared.Description, kind, type, Parameter.DeclaredBy(instance));
    }

    /// <summary>Formats have names of their own, apart from the subcommands'.</summary>
    public bool HasTheNameOf(Contribution other) => other.Name == Name && other.Kind == ContributionKind.Format == (Kind == ContributionKind.Format);

    public T Create<T>() => (T)Instantiate(Type);

    private static object Instantiate(Type type) => Activator.CreateInstance(type, nonPublic: true)!;
}
