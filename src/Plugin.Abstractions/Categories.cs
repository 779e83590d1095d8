namespace Faint.Plugins;

/// <summary>The usual values of <see cref="ContributionAttribute.Category"/>. Menus and the help list them in this order, before any other.</summary>
public static class Categories
{
    /// <summary>Deconvolution and denoising.</summary>
    public const string Restore = "Restore";

    /// <summary>What comes before a restoration.</summary>
    public const string Prepare = "Calibrate and prepare";

    /// <summary>Pictures, simulations and scores.</summary>
    public const string Inspect = "Display and test";

    /// <summary>Other methods, to compare a restoration with.</summary>
    public const string Baselines = "Methods to compare with";

    /// <summary>The making and checking of trained models.</summary>
    public const string Models = "Models";
}
