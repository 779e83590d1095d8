using Avalonia.Dialogs;
using Avalonia.Dialogs.Internal;
using Avalonia.VisualTree;

namespace Faint.Desktop;

/// <summary>Where the desktop has no file picker, Avalonia's own is used. Its OK button heeds only the list, so this gives it the typed path too.</summary>
internal static class TypedPaths
{
    public static void Enable() => Control.LoadedEvent.AddClassHandler<ManagedFileChooser>((chooser, _) =>
    {
        if (chooser.DataContext is not ManagedFileChooserViewModel { SelectingFolder: false } model
            || chooser.GetVisualDescendants().OfType<Button>().FirstOrDefault(button => button.Content is "OK") is not { } ok)
        {
            return;
        }

        ok.Command = null;
        ok.Click += (_, _) =>
        {
            if (!File.Exists(model.Location) && model.CanOk(null!))
                model.Ok();
            else
                model.EnterPressed();
        };
    });
}
