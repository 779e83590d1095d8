namespace Faint.Plugins;

/// <summary>
/// The heading that a parameter stands under in the help, the reference and the dialogs. On a class or a parameter group, it holds for
/// every parameter in it that has none of its own. Outputs have a heading of the host's.
/// </summary>
/// <param name="title">A word or two, such as "Camera".</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Property)]
public sealed class HeadingAttribute(string title) : Attribute
{
    /// <summary>The heading's text.</summary>
    public string Title => title;
}
