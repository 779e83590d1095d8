namespace Faint.Host.Files;

/// <summary>An input as users name it: a file, and perhaps one of its images, as in file.fits[SCI].</summary>
internal readonly record struct InputName(string File, string? Part)
{
    /// <summary>A file whose own name ends in brackets is taken as it is. A folder's name loses its last slash.</summary>
    public static InputName Of(string text) => text.EndsWith(']') && text.LastIndexOf('[') is > 0 and var open && !Path.Exists(text)
        ? new InputName(Path.TrimEndingDirectorySeparator(text[..open]), text[(open + 1)..^1])
        : new InputName(Path.TrimEndingDirectorySeparator(text), null);
}
