using System.Globalization;
using Avalonia.Input;

namespace Faint.Desktop;

/// <summary>The colours and small controls that the window is made of. The colours read well on both a light and a dark ground.</summary>
internal static class Ui
{
    public static IBrush Accent { get; } = Brush(0xFFE8962E);

    public static IBrush Error { get; } = Brush(0xFFE5484D);

    public static IBrush Faded { get; } = Brush(0xFF868B94);

    public static IBrush Bars { get; } = Brush(0x90868B94);

    public static IBrush Well { get; } = Brush(0x22868B94);

    public static IBrush Panel { get; } = Brush(0x1A868B94);

    public static IBrush Backdrop { get; } = Brush(0xFF15171A);

    public static Cursor Cross => field ??= new Cursor(StandardCursorType.Cross);

    public static Cursor Sideways => field ??= new Cursor(StandardCursorType.SizeWestEast);

    public static FormattedText Caption(string text, IBrush brush, double size) =>
        new(text, CultureInfo.InvariantCulture, FlowDirection.LeftToRight, new Typeface("fonts:Inter#Inter"), size, brush);

    public static TextBlock Heading(string text) =>
        new()
        {
            Text = text.ToUpperInvariant(),
            FontSize = 11,
            FontWeight = FontWeight.SemiBold,
            Foreground = Faded,
            Margin = new Thickness(0, 8, 0, 0),
        };

    public static TextBlock Note(string text = "", IBrush? brush = null) =>
        new() { Text = text, FontSize = 11.5, Foreground = brush ?? Faded, TextWrapping = TextWrapping.Wrap, IsVisible = text.Length > 0 };

    public static void Say(this TextBlock block, string? text) => (block.Text, block.IsVisible) = (text, !string.IsNullOrEmpty(text));

    public static Button Button(string text, Action click, string? name = null, bool isMain = false)
    {
        var button = new Button { Content = text, Name = name, Padding = new Thickness(12, 5), Classes = { isMain ? "accent" : "plain" } };
        button.Click += (_, _) => click();
        return button;
    }

    public static StackPanel Column(double spacing, params IEnumerable<Control> children)
    {
        var panel = new StackPanel { Spacing = spacing };
        panel.Children.AddRange(children);
        return panel;
    }

    public static StackPanel Row(params IEnumerable<Control> children)
    {
        StackPanel panel = Column(6, children);
        panel.Orientation = Orientation.Horizontal;
        return panel;
    }

    /// <summary>The children side by side, in columns such as "Auto,*".</summary>
    public static Grid Columns(string widths, params Control[] children)
    {
        var grid = new Grid { ColumnDefinitions = new ColumnDefinitions(widths), ColumnSpacing = 6 };
        foreach (var (column, child) in children.Index())
        {
            Grid.SetColumn(child, column);
            child.VerticalAlignment = VerticalAlignment.Center;
            grid.Children.Add(child);
        }

        return grid;
    }

    public static T Docked<T>(this T control, Dock side)
        where T : Control
    {
        DockPanel.SetDock(control, side);
        return control;
    }

    private static Avalonia.Media.Immutable.ImmutableSolidColorBrush Brush(uint colour) => new(colour);
}
