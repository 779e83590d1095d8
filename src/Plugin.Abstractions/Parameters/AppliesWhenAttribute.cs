namespace Faint.Plugins;

/// <summary>
/// Says that a parameter has an effect only while another has one of some values. Dialogs then show it only at those times, the help says
/// so, and the host warns a user who gives it at other times. On a class or a parameter group, it holds for every parameter in it. Where
/// there are several, all must hold. One that names a parameter which the filter does not have is passed over.
/// </summary>
/// <param name="parameter">The other parameter's property, as <c>nameof</c> gives it.</param>
/// <param name="values">Its values: members of its enum, its forms, or <see cref="AnyFile"/>. With none, any value that is given.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Property, AllowMultiple = true)]
public sealed class AppliesWhenAttribute(string parameter, params object[] values) : Attribute
{
    /// <summary>The value of a parameter that names a file.</summary>
    public const string AnyFile = "FILE";

    /// <summary>The name of the other parameter's property.</summary>
    public string Parameter => parameter;

    /// <summary>The values under which it applies.</summary>
    public IReadOnlyList<object> Values => values;
}
