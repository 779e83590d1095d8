using Avalonia.Dialogs;
using Avalonia.Dialogs.Internal;
using Avalonia.VisualTree;

namespace Faint.Desktop;

/// <summary>Where the desktop has no file picker, Avalonia's own is used. Its OK button heeds only the list, and not a typed path.</summary>
internal static class TypedPaths
{
    /// <summary>It holds for the pickers that open until it is disposed. It must not for one that saves, which asks before it replaces.</summary>
    public static IDisposable Accept() => Control.LoadedEvent.AddClassHandler<ManagedFileChooser>((chooser, _) =>
    {
        if (chooser.DataContext is not ManagedFileChooserViewModel model
            || chooser.GetVisualDescendants().OfType<Button>().FirstOrDefault(button => button.Content is "OK") is not { } ok)
        {
            return;
        }

        ok.Command = null;
        ok.IsDefault = true;
        ok.Click += (_, _) =>
        {
            string named = Path.Combine(model.Location ?? "", model.FileName ?? "");
            if (model.CanOk(model) && !File.Exists(model.Location) && !File.Exists(named))
            {
                model.Ok();
                return;
            }

            if (!File.Exists(model.Location) && Path.Exists(named))
                model.Location = named;
            model.EnterPressed();
        };
    });
}
