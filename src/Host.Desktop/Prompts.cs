using Avalonia.Platform.Storage;

namespace Faint.Desktop;

/// <summary>The questions that the window asks in windows of their own. Each gives null where the user backs out.</summary>
internal class Prompts(Window owner)
{
    /// <summary>Where the next picker starts.</summary>
    public string? LastFolder { get; set; }

    public virtual async Task<string?> FileToOpen(string title, IEnumerable<string>? extensions = null)
    {
        using IDisposable typing = TypedPaths.Accept();
        IReadOnlyList<IStorageFile> picked = await owner.StorageProvider.OpenFilePickerAsync(new FilePickerOpenOptions
        {
            Title = title,
            SuggestedStartLocation = await Start(LastFolder),
            FileTypeFilter = extensions is null ? null : [Kind("Images", extensions), FilePickerFileTypes.All],
        });
        return Remember(picked is [var file, ..] ? file.TryGetLocalPath() : null);
    }

    /// <summary>The picker itself asks before a file is replaced.</summary>
    public virtual async Task<string?> FileToSave(string title, string suggested) =>
        (await owner.StorageProvider.SaveFilePickerAsync(new FilePickerSaveOptions
        {
            Title = title,
            SuggestedFileName = Path.GetFileName(suggested),
            SuggestedStartLocation = await Start(Path.IsPathRooted(suggested) ? Path.GetDirectoryName(suggested) : LastFolder),
            ShowOverwritePrompt = true,
        }))?.TryGetLocalPath();

    public virtual async Task<string?> Folder(string title) =>
        Remember((await owner.StorageProvider.OpenFolderPickerAsync(new FolderPickerOpenOptions
        {
            Title = title,
            SuggestedStartLocation = await Start(LastFolder),
        })) is [var folder, ..] ? folder.TryGetLocalPath() : null);

    public virtual Task<string?> Choose(string question, params string[] answers)
    {
        var window = new Window
        {
            Title = "faint",
            SizeToContent = SizeToContent.WidthAndHeight,
            CanResize = false,
            WindowStartupLocation = WindowStartupLocation.CenterOwner,
        };
        StackPanel buttons = Ui.Row(answers.Select((answer, i) => Ui.Button(answer, () => window.Close(answer), answer, isMain: i == 0)));
        buttons.HorizontalAlignment = HorizontalAlignment.Right;
        var text = new TextBlock { Text = question, TextWrapping = TextWrapping.Wrap, MaxWidth = 420 };
        window.Content = new Border { Padding = new Thickness(20), Child = Ui.Column(18, text, buttons) };
        return window.ShowDialog<string?>(owner);
    }

    public string? Remember(string? path)
    {
        if (path is not null)
            LastFolder = Path.GetDirectoryName(Path.TrimEndingDirectorySeparator(path));
        return path;
    }

    private async Task<IStorageFolder?> Start(string? folder) =>
        folder is null ? null : await owner.StorageProvider.TryGetFolderFromPathAsync(folder);

    private static FilePickerFileType Kind(string name, IEnumerable<string> extensions) =>
        new(name) { Patterns = [.. extensions.SelectMany(extension => new[] { "*" + extension, "*" + extension.ToUpperInvariant() })] };
}
