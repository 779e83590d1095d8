using Avalonia.Input;
using Avalonia.Styling;
using Faint.Host.Plugins;

namespace Faint.Desktop;

/// <summary>The menus and their shortcuts, which are ImageJ's where it has one. As there, Ctrl may be left out unless text is being typed.</summary>
internal sealed class Menus
{
    private readonly List<(KeyGesture Gesture, Action Do)> shortcuts = [];
    private readonly MenuItem filters = new() { Name = "filters", Header = "Fi_lters" }, recent = new() { Name = "recent", Header = "Open _Recent" };
    private readonly MainWindow window;
    private readonly Settings settings;
    private readonly MenuItem find, repeat;

    public Menus(MainWindow window, Settings settings)
    {
        (this.window, this.settings) = (window, settings);
        var (files, bench, display) = (window.Files, window.Bench, window.Display);
        (find, repeat) = (Item("_Find…", window.Find, "Ctrl+L"), Item("_Repeat the Last", window.Repeat, "Ctrl+R"));
        Bar.Items.Add(Menu("_File", [
            Item("_Open…", () => _ = files.Open(), "Ctrl+O"), Item("Open a _Folder as a Series…", () => _ = files.OpenFolder()), recent,
            Item("_Save As…", () => _ = files.SaveAs(), "Ctrl+S"), new Separator(),
            Item("Save Steps as a _Chain…", () => _ = files.SaveChain()), Item("_Apply Steps to a Folder…", () => _ = files.ApplyToFolder()),
                new Separator(),
            Item("C_lose", () => _ = files.Close(), "Ctrl+W"), Item("_Quit", window.Close)]));
        Bar.Items.Add(Menu("_Edit", [
            Item("_Undo", () => bench.MoveTo((bench.Document?.Position ?? 0) - 1), "Ctrl+Z"),
            Item("_Redo", () => bench.MoveTo((bench.Document?.Position ?? 0) + 1), "Ctrl+Shift+Z"), new Separator(),
            Item("Select _None", display.Viewer.SelectNothing, "Ctrl+Shift+A"), Item("_Cancel", window.Escape, "Escape")]));
        Bar.Items.Add(Menu("_View", [
            Item("Zoom _In", () => display.Viewer.ZoomBy(1.5), "OemPlus", "Shift+OemPlus", "Add"),
            Item("Zoom _Out", () => display.Viewer.ZoomBy(1 / 1.5), "OemMinus", "Subtract"),
            Item("_Fit", display.Viewer.Fit, "Ctrl+D4"), Item("_100%", display.Viewer.ZoomToPixels, "Ctrl+D5"), new Separator(),
            Item("_Next Plane", () => Step(1), "OemPeriod", "Shift+OemPeriod"), Item("_Previous Plane", () => Step(-1), "OemComma", "Shift+OemComma"),
            new Separator(), Item("Reset the _Stretch", display.ResetLevels, "Ctrl+Shift+C"), Item("_Header", window.ShowHeader, "Ctrl+I"),
            Item("_Before and After", () => display.Compare(!display.Compares), "Ctrl+B"),
            Menu("_Theme", [Item("System", () => Theme("System")), Item("Light", () => Theme("Light")), Item("Dark", () => Theme("Dark"))])]));
        Bar.Items.Add(filters);
        bench.Changed += ListRecent;
        window.KeyDown += Press;
        window.RequestedThemeVariant = Variant(settings.Theme);
        ListRecent();

        void Step(int by) => display.MoveTo(display.Slice + by, display.Time + (display.Viewer.Picture?.Info.Slices > 1 ? 0 : by));
    }

    public Menu Bar { get; } = new();

    public void ListFilters(Catalogue plugins)
    {
        filters.Items.Clear();
        Array.ForEach([find, repeat], item => filters.Items.Add(item));
        foreach (Contribution[] group in plugins.Plugins.Reverse()
            .Select(plugin => plugin.Contributions.Where(item => item.Kind == ContributionKind.Filter).ToArray()).Where(group => group.Length > 0))
        {
            filters.Items.Add(new Separator());
            foreach (Contribution filter in group)
            {
                MenuItem item = Item(filter.Name, () => window.Choose(filter));
                ToolTip.SetTip(item, filter.Description);
                filters.Items.Add(item);
            }
        }
    }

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
        shortcuts.AddRange(gestures.Select(gesture => (gesture, action)));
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
        (settings.Theme, window.RequestedThemeVariant) = (name, Variant(name));
        settings.Save();
    }
}
