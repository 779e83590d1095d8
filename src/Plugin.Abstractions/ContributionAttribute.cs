namespace Faint.Plugins;

/// <summary>Offers a <see cref="Filter"/>, <see cref="Command"/> or <see cref="Format"/> to the host.</summary>
/// <param name="name">Lower-case letters, digits and hyphens. For a filter or a command, what users type after <c>faint</c>.</param>
/// <param name="description">One sentence.</param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class ContributionAttribute(string name, string description) : Attribute
{
    /// <summary>The name that users know it by.</summary>
    public string Name => name;

    /// <summary>One sentence on what it does.</summary>
    public string Description => description;
}
