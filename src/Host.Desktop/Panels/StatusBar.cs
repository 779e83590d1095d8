using Faint.Desktop.Viewing;
using Faint.Desktop.Work;

namespace Faint.Desktop.Panels;

/// <summary>The last message, the work in progress, and the value under the pointer.</summary>
internal sealed class StatusBar : Border
{
    public StatusBar(Workbench bench, Desk desk)
    {
        var message = new SelectableTextBlock { Name = "message", TextWrapping = TextWrapping.Wrap, FontSize = 12.5 };
        var value = new TextBlock { Name = "value", Foreground = Ui.Faded, FontSize = 12.5 };
        var bar = new ProgressBar { Name = "progress", Maximum = 1, Width = 200 };
        Grid work = Ui.Columns("Auto,Auto", bar, Ui.Button("Cancel", bench.Cancel, "cancel"));
        (Background, Padding, MinHeight, work.IsVisible) = (Ui.Panel, new Thickness(14, 4), 38, false);
        Child = Ui.Columns("*,Auto,Auto", new ScrollViewer { Content = message, MaxHeight = 90 }, value, work);
        bench.Progressed += () =>
        {
            message.Text = bench.Doing is string doing && !bench.Message.IsError ? $"{doing}…" : bench.Message.Text;
            message.ClearValue(TextBlock.ForegroundProperty);
            if (bench.Message.IsError || bench.Message.Text.Contains("Warning: ", StringComparison.Ordinal))
                message.Foreground = bench.Message.IsError ? Ui.Error : Ui.Accent;
            (work.IsVisible, bar.Value, bar.IsIndeterminate) = (bench.Doing is not null, bench.Done, bench.Doing is not null && bench.Done == 0);
        };

        // Rows are counted as the file stores them, so that these are the coordinates that crop takes.
        desk.Hovered += (display, at) =>
            value.Text = display.Viewer.Picture is { } picture && at is { X: var x, Y: var y } && picture.Bounds.ContainsExclusive(at.Value)
            ? $"x {x}, y {(picture.Info.RowOrder != RowOrder.BottomUp ? y : picture.Info.Height - 1 - y)}:  "
                + string.Join("  ", Enumerable.Range(0, Math.Min(picture.Channels.Count, 6)).Select(channel => $"{picture.Value(channel, x, y):G6}"))
            : "";
    }
}
