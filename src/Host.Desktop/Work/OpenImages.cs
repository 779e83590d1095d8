using Faint.Host.Chains;
using Faint.Host.Parameters;

namespace Faint.Desktop.Work;

/// <summary>Open images as the values of parameters. In a field, one stands as its title in angle brackets.</summary>
internal static class OpenImages
{
    public static string NameOf(Document document) => $"<{document.Title}>";

    /// <summary>The image that a field's text stands for, or null. The history gets its file, where one holds it.</summary>
    public static Given? Find(Workbench bench, string text) => bench.Documents.FirstOrDefault(document => NameOf(document) == text) is { } open
        ? new Given(open.Current.StoredAs is string path ? Template.Escape(path) : text) { Frame = open.Input }
        : null;

    /// <summary>Why a step cannot be replayed outside the window, or null.</summary>
    public static string? Obstacle(State state) => state.UnstoredImage is not string name ? null
        : $"{state.Step?.Filter} took the open image {name}, which no file held; save that image, and run the step again";

    /// <summary>One that no file holds, or null.</summary>
    public static string? Unstored(Arguments arguments) =>
        arguments.Given.Values.FirstOrDefault(given => given is { Frame: not null, Texts: [['<', ..]] })?.Texts[0];
}
