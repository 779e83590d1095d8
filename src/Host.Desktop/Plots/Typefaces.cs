using Avalonia.Platform;
using ScottPlot;
using SkiaSharp;

namespace Faint.Desktop.Plots;

/// <summary>Gives ScottPlot the window's own font, so that a plot needs none on the machine and is the same everywhere.</summary>
internal sealed class Typefaces : IFontResolver
{
    public const string Name = "Inter";

    public static SKTypeface Regular { get; } = Load();

    public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic) => Regular;

    public SKTypeface? CreateTypeface(string fontName, ScottPlot.FontWeight weight, FontSlant slant, FontSpacing width) => Regular;

    private static SKTypeface Load()
    {
        using var context = System.Runtime.Loader.AssemblyLoadContext.EnterContextualReflection(typeof(Typefaces).Assembly);
        using Stream file = new StandardAssetLoader().Open(new Uri("avares://Avalonia.Fonts.Inter/Assets/Inter-Regular.ttf"));
        using var data = SKData.Create(file);
        return SKTypeface.FromData(data);
    }
}
