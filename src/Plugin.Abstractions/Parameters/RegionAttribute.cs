namespace Faint.Plugins;

// As a named argument of ParameterAttribute, the enum's type name would be parsed at every start, which is slow.
/// <summary>Makes a whole-number parameter one part of a rectangle, which a window fills in from its selection.</summary>
/// <param name="part">Which part.</param>
[AttributeUsage(AttributeTargets.Property)]
public sealed class RegionAttribute(RegionPart part) : Attribute
{
    /// <summary>The part of the rectangle that the parameter takes.</summary>
    public RegionPart Part => part;
}
