using Avalonia.Input;
using Avalonia.Styling;
using Faint.Desktop.Dialogs;
using Faint.Desktop.Viewing;
using Faint.Host.Plugins;

namespace Faint.Desktop;

/// <summary>The menus and their shortcuts, which are ImageJ's where it has one. As there, Ctrl may be left out unless text is being typed.</summary>
internal sealed class Menus
{
    private readonly List<(KeyGesture Gesture, string Title, Action Do)> shortcuts = [];
    private readonly MenuItem filters = new() { Name = "filters", Header = "Fi_lters" }, recent = new() { Name = "recent", Header = "Open _Recent" };
    private readonly MainWindow window;
    private readonly Settings settings;
    private readonly MenuItem find, repeat;

    public Menus(MainWindow window, Settings settings)
    {
        this.window = window;
        this.settings = settings;
        Array.ForEach([FileMenu(), EditMenu(), ViewMenu(), StackMenu(), filters], menu => Bar.Items.Add(menu));
        find = Item("_Find…", window.Find, "Ctrl+L");
        repeat = Item("_Repeat the Last", window.Repeat, "Ctrl+R");
        Bar.Items.Add(HelpMenu());
        window.Bench.Changed += ListRecent;
        window.KeyDown += Press;
        Application.Current!.RequestedThemeVariant = Variant(settings.Theme);
        ListRecent();
    }

    public Menu Bar { get; } = new();

    private Display Display => window.Display;

    public void ListFilters(Catalogue plugins)
    {
        filters.Items.Clear();
        Array.ForEach([find, repeat], item => filters.Items.Add(item));
        foreach (IGrouping<string, Contribution> category in Finder.ByCategory(plugins.Filters))
        {
            filters.Items.Add(new MenuItem { Header = Ui.Heading(category.Key), IsHitTestVisible = false, Focusable = false });
            foreach (Contribution filter in category)
            {
                MenuItem item = Item(filter.Name, () => window.Choose(filter));
                ToolTip.SetTip(item, Ui.Note().Explain(filter.Description));
                filters.Items.Add(item);
            }
        }
    }

    private MenuItem FileMenu()
    {
        FileActions files = window.Files;
        return Menu("_File", [
            Item("_Open…", () => _ = files.Open(), "Ctrl+O"),
            Item("Open a _Folder as a Series…", () => _ = files.OpenFolder()),
            recent,
            Item("_Save As…", () => _ = files.SaveAs(), "Ctrl+S"),
            new Separator(),
            Item("Save Steps as a _Chain…", () => _ = files.SaveChain()),
            Item("_Apply Steps to a Folder…", () => _ = files.ApplyToFolder()),
            new Separator(),
            Item("C_lose", () => _ = files.Close(window.Bench.Document), "Ctrl+W"),
            Item("_Quit", window.Close)]);
    }

    private MenuItem EditMenu() => Menu("_Edit", [
        Item("_Undo", () => window.Bench.MoveTo((window.Bench.Document?.Position ?? 0) - 1), "Ctrl+Z"),
        Item("_Redo", () => window.Bench.MoveTo((window.Bench.Document?.Position ?? 0) + 1), "Ctrl+Shift+Z"),
        new Separator(),
        Item("Select _None", () => Display.Viewer.SelectNothing(), "Ctrl+Shift+A"),
        Item("_Cancel", window.Escape, "Escape")]);

    private MenuItem ViewMenu() => Menu("_View", [
        Item("Zoom _In", () => Display.Viewer.ZoomBy(1.5), "OemPlus", "Shift+OemPlus", "Add"),
        Item("Zoom _Out", () => Display.Viewer.ZoomBy(1 / 1.5), "OemMinus", "Subtract"),
        Item("_Fit", () => Display.Viewer.Fit(), "Ctrl+D4"),
        Item("_100%", () => Display.Viewer.ZoomToPixels(), "Ctrl+D5"),
        new Separator(),
        Item("_Next Image", () => window.ShowNextImage(1), "Ctrl+PageDown"),
        Item("_Previous Image", () => window.ShowNextImage(-1), "Ctrl+PageUp"),
        Item("_Before and After", () => Display.Compares = !Display.Compares, "Ctrl+B"),
        Item("Si_de by Side", () => TogglePairing(Pairing.SideBySide), "Ctrl+D"),
        Item("Blin_k", () => TogglePairing(Pairing.Blink), "Ctrl+K"),
        new Separator(),
        Item("Reset the _Stretch", () => Display.ResetLevels(), "Ctrl+Shift+C"),
        Item("S_cale Bar", () => window.Desk.ShowsScaleBar = !window.Desk.ShowsScaleBar),
        Item("_Header", window.ShowHeader, "Ctrl+I"),
        Menu("_Theme", [Item("System", () => Theme("System")), Item("Light", () => Theme("Light")), Item("Dark", () => Theme("Dark"))])]);

    private MenuItem StackMenu() => Menu("_Stack", [
        Item("_Next Plane", () => Display.StepTo(Display.Step + 1), "OemPeriod", "Shift+OemPeriod"),
        Item("_Previous Plane", () => Display.StepTo(Display.Step - 1), "OemComma", "Shift+OemComma"),
        Item("P_lay or Stop", window.Player.Toggle, "OemPipe", "OemBackslash"),
        new Separator(),
        Item("_Side Views", () => Display.ShowsSides = !Display.ShowsSides, "Ctrl+Shift+H"),
        Item("_Maximum Projection", () => Display.Projects = !Display.Projects, "Ctrl+Shift+M"),
        new Separator(),
        Item("Take the Planes as _Time Points", () => _ = window.Files.Reopen("t")),
        Item("Take the Planes as Sli_ces", () => _ = window.Files.Reopen("z"))]);

    private MenuItem HelpMenu() => Menu("_Help", [
        Item("_Getting Started", () => HelpWindow.Tour(shortcuts.Select(item => (item.Title, item.Gesture))).Show(window), "F1"),
        Item("_Filter Reference", () => HelpWindow.Reference(window.Bench.Session.Plugins).Show(window)),
        Item("_About faint", () => HelpWindow.About(window.Bench.Session.Plugins).Show(window))]);

    private void TogglePairing(Pairing pairing) => window.Desk.Pair(window.Desk.Pairing == pairing ? Pairing.None : pairing);

    private static ThemeVariant Variant(string name) =>
        name switch { "Light" => ThemeVariant.Light, "Dark" => ThemeVariant.Dark, _ => ThemeVariant.Default };

    private static MenuItem Menu(string title, Control[] items)
    {
        var menu = new MenuItem { Header = title };
        Array.ForEach(items, item => menu.Items.Add(item));
        return menu;
    }

    private MenuItem Item(string title, Action action, params string[] keys)
    {
        KeyGesture[] gestures =
            Array.ConvertAll(keys, key => KeyGesture.Parse(OperatingSystem.IsMacOS() ? key.Replace("Ctrl", "Cmd", StringComparison.Ordinal) : key));
        shortcuts.AddRange(gestures.Select(gesture => (gesture, title.Replace("_", "", StringComparison.Ordinal), action)));
        var item = new MenuItem { Header = title, InputGesture = gestures.FirstOrDefault() };
        item.Click += (_, _) => action();
        return item;
    }

    private void Press(object? sender, KeyEventArgs key)
    {
        const KeyModifiers Command = KeyModifiers.Control | KeyModifiers.Meta;
        if (key.Source is TextBox && key.Key != Key.Escape && (key.KeyModifiers & Command) == 0)
            return;
        if (shortcuts.Find(item =>
            item.Gesture.Key == key.Key && (item.Gesture.KeyModifiers | Command) == (key.KeyModifiers | Command)).Do is not { } action)
            return;
        key.Handled = true;
        action();
    }

    private void ListRecent()
    {
        recent.Items.Clear();
        settings.Recent.ForEach(file => recent.Items.Add(Item(file.Replace("_", "__", StringComparison.Ordinal), () => _ = window.Files.Open(file))));
        recent.IsEnabled = settings.Recent.Count > 0;
    }

    private void Theme(string name)
    {
        settings.Theme = name;
        Application.Current!.RequestedThemeVariant = Variant(name);
        settings.Save();
    }
}
