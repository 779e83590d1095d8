namespace Faint.Plugins;

/// <summary>Which number of a rectangle a parameter is, in pixels as they are stored. A window fills it in from the selection.</summary>
public enum RegionPart
{
    /// <summary>It is none of them.</summary>
    None,

    /// <summary>The first column, from 0.</summary>
    X,

    /// <summary>The first row, from 0.</summary>
    Y,

    /// <summary>The number of columns.</summary>
    Width,

    /// <summary>The number of rows.</summary>
    Height,
}
