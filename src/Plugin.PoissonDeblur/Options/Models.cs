using Faint.Bregman.Models;
using Faint.Imaging;

namespace Faint.PoissonDeblur;

/// <summary>This plugin's models, by the names that users know.</summary>
internal static class Models
{
    public const string Auto = "auto", Science = "science", FirstScience = "science-1", Photo = "photo";
    public const string Paper = "paper", PaperDeblur = "paper-deblur";

    public static ModelShelf Shelf { get; } = new(typeof(Models));

    public static bool IsFirstScience(string name) => name.Equals(FirstScience, StringComparison.OrdinalIgnoreCase);

    /// <summary>The science model over neighbouring planes.</summary>
    public static Model ForStacks(ModelPurpose purpose, FilterContext? context) => purpose == ModelPurpose.Denoise
        ? Shelf.Bundled("science-stack", context, "stack-model")
        : Shelf.Bundled("science-volume", context, "volume-model");

    /// <summary>A bundled model or a file. There is a science model and a paper model for each purpose.</summary>
    public static Model Open(string name, ModelPurpose purpose, FilterContext? context = null) => name.ToLowerInvariant() switch
    {
        (Science or FirstScience) and var release => Shelf.Bundled($"{release}-{purpose.ToString().ToLowerInvariant()}", context),
        Paper => Shelf.Bundled(purpose == ModelPurpose.Deblur ? PaperDeblur : Paper, context),
        (Photo or PaperDeblur) and var bundled => Shelf.Bundled(bundled, context),
        _ => ModelShelf.Open(name, $"give {Science}, {Photo}, {Paper}, or a file that faint train or faint import wrote"),
    };
}
