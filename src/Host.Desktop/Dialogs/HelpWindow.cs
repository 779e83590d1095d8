using Avalonia.Input;
using Faint.Host.Parameters;
using Faint.Host.Plugins;

namespace Faint.Desktop.Dialogs;

/// <summary>The pages of the Help menu.</summary>
internal static class HelpWindow
{
    private static readonly (string Title, string Text)[] Steps =
    [
        ("Open", "Open or drop a file. Drag to pan, turn the wheel to zoom, and drag the ends of the histogram to set black and white."),
        ("Choose", "Choose a filter from the menu or the search box. It is previewed on the selected region, or on the middle of the view."),
        ("Run", "Run it on the whole image. Its verdict and its warnings then stand above the image, with a button for each of its other outputs."),
        ("Check", "Compare two images side by side or by blinking. The Region tool gives statistics, and the Line tool a profile."),
        ("Keep", "Save the result, or save the steps as a chain and apply them to a folder."),
    ];

    public static Window Tour(IEnumerable<(string Title, KeyGesture Gesture)> shortcuts) => Page("Getting started",
    [
        .. Steps.Select(step => Entry(step.Title, step.Text)),
        Ui.Heading("Keys"),
        Ui.Note("Ctrl may be left out unless you are typing in a field."),
        .. shortcuts.DistinctBy(item => item.Title).Select(item => Entry(item.Gesture.ToString("p", null), item.Title.TrimEnd('…'))),
    ]);

    public static Window Reference(Catalogue plugins) => Page("Filter reference", Finder.ByCategory(plugins.Filters).SelectMany(category =>
        category.Select(Describe).Prepend(Ui.Heading(category.Key))));

    public static Window About(Catalogue plugins) => Page("About faint",
    [
        Entry("faint", $"Version {Product.Version}, under the MIT licence."),
        Ui.Heading("Plugins"),
        .. plugins.Plugins.Select(plugin => Entry(plugin.Name, $"{plugin.Version ?? "It did not load: " + plugin.Fault}\n{plugin.Folder}")),
    ]);

    private static Control Describe(Contribution filter)
    {
        var expander =
            new Expander { Name = filter.Name, Header = Entry(filter.Name, filter.Description), HorizontalAlignment = HorizontalAlignment.Stretch };
        expander.Expanding += (_, _) => expander.Content ??= Ui.Column(8, Section.Of(filter.Parameters).SelectMany(section =>
            section.Parameters.Select(Control (parameter) => Entry(parameter.Name, Schema.Help(parameter))).Prepend(Ui.Heading(section.Heading))));
        return expander;
    }

    private static Grid Entry(string name, string text)
    {
        var term = new TextBlock { Text = name, FontWeight = FontWeight.SemiBold, TextWrapping = TextWrapping.Wrap };
        Grid row = Ui.Columns("150,*", term, new TextBlock { TextWrapping = TextWrapping.Wrap }.Explain(text));
        term.VerticalAlignment = VerticalAlignment.Top;
        return row;
    }

    private static Window Page(string title, IEnumerable<Control> parts) => new()
    {
        Title = title,
        Width = 720,
        Height = 640,
        FontSize = 13,
        WindowStartupLocation = WindowStartupLocation.CenterOwner,
        Content = new ScrollViewer { Content = new Border { Padding = new Thickness(22, 16), Child = Ui.Column(8, parts) } },
    };
}
