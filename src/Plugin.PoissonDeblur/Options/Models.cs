using Faint.Bregman.Models;
using Faint.Imaging;

namespace Faint.PoissonDeblur;

/// <summary>This plugin's models, by the names that users know.</summary>
internal static class Models
{
    public const string Auto = "auto", Science = "science", Photo = "photo", Paper = "paper", PaperDeblur = "paper-deblur";

    public static ModelShelf Shelf { get; } = new(typeof(Models));

    /// <summary>A bundled model or a file. There is a science model and a paper model for each purpose.</summary>
    public static Model Open(string name, ModelPurpose purpose, FilterContext? context = null) => name.ToLowerInvariant() switch
    {
        Science => Shelf.Bundled($"{Science}-{purpose.ToString().ToLowerInvariant()}", context),
        Paper => Shelf.Bundled(purpose == ModelPurpose.Deblur ? PaperDeblur : Paper, context),
        (Photo or PaperDeblur) and var bundled => Shelf.Bundled(bundled, context),
        _ => ModelShelf.Open(name, $"give {Science}, {Photo}, {Paper}, or a file that faint train or faint import wrote"),
    };
}
