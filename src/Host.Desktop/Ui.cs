using System.Globalization;
using Avalonia.Controls.Documents;
using Avalonia.Controls.Primitives;
using Avalonia.Input;
using Faint.Host.Parameters;

namespace Faint.Desktop;

/// <summary>The colours and small controls that the window is made of. The colours read well on both a light and a dark ground.</summary>
internal static class Ui
{
    private static readonly FontFamily Code = new("Cascadia Mono, Consolas, Menlo, DejaVu Sans Mono, Liberation Mono, monospace");

    public static IBrush Accent { get; } = Brush(0xFFDB8418);

    public static IBrush Second { get; } = Brush(0xFF3EB4E8);

    public static IBrush Good { get; } = Brush(0xFF3FA45B);

    /// <summary>Under white text on an image.</summary>
    public static IBrush Shade { get; } = Brush(0x90000000);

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

    /// <summary>Shows a help text, with its keywords in code type.</summary>
    public static TextBlock Explain(this TextBlock block, string help)
    {
        block.Inlines = [.. Schema.Spans(help).Select(span => span.IsCode ? new Run(span.Text) { FontFamily = Code } : new Run(span.Text))];
        block.IsVisible = true;
        return block;
    }

    /// <summary>The screen's pixels to a unit of layout.</summary>
    public static double Density(this Control control) => TopLevel.GetTopLevel(control)?.RenderScaling ?? 1;

    /// <summary>White text on a shade, which starts at a point or ends there.</summary>
    public static void DrawLabel(this DrawingContext context, string text, Point at, bool endsThere = false)
    {
        FormattedText label = Caption(text, Brushes.White, 12);
        var box = new Rect(at, new Size(label.Width + 12, label.Height + 4));
        box = endsThere ? box.WithX(at.X - box.Width) : box;
        context.DrawRectangle(Shade, null, box, 4, 4);
        context.DrawText(label, box.TopLeft + new Point(6, 2));
    }

    /// <summary>Two lines across a box, which leave free the point where they would cross.</summary>
    public static void DrawCrosshair(this DrawingContext context, Point at, Rect box)
    {
        const double Gap = 12;
        var pen = new Pen(Brush(0x90FFE060));
        context.DrawLine(pen, at.WithX(box.Left), at.WithX(Math.Max(at.X - Gap, box.Left)));
        context.DrawLine(pen, at.WithX(box.Right), at.WithX(Math.Min(at.X + Gap, box.Right)));
        context.DrawLine(pen, at.WithY(box.Top), at.WithY(Math.Max(at.Y - Gap, box.Top)));
        context.DrawLine(pen, at.WithY(box.Bottom), at.WithY(Math.Min(at.Y + Gap, box.Bottom)));
    }

    public static ToggleButton Toggle(string text, Action<bool> click, string? tip = null)
    {
        var button = new ToggleButton { Name = text, Content = new TextBlock { Text = text }, Padding = new Thickness(10, 5), Focusable = false };
        button.Click += (_, _) => click(button.IsChecked == true);
        ToolTip.SetTip(button, tip);
        return button;
    }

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
