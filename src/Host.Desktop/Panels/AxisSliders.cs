using Faint.Desktop.Viewing;

namespace Faint.Desktop.Panels;

/// <summary>A slider for each of channel, z and time that the frame has.</summary>
internal sealed class AxisSliders : StackPanel
{
    public AxisSliders(Display display)
    {
        Margin = new Thickness(14, 0);
        Add("channel", info => info.Channels, () => display.Look?.Channel ?? 0, value => display.Restyle(look => look with { Channel = value }));
        Add("z", info => info.Slices, () => display.Slice, value => display.MoveTo(value, display.Time));
        Add("time", info => info.Frames, () => display.Time, value => display.MoveTo(display.Slice, value));

        void Add(string name, Func<FrameInfo, int> length, Func<int> read, Action<int> write)
        {
            var slider = new Slider { Name = name, TickFrequency = 1, IsSnapToTickEnabled = true, Margin = new Thickness(0, -8) };
            var place = new TextBlock { Foreground = Ui.Faded, TextAlignment = TextAlignment.Right, TextTrimming = TextTrimming.CharacterEllipsis };
            Grid row = Ui.Columns("60,*,110", new TextBlock { Text = name, Foreground = Ui.Faded }, slider, place);
            bool updating = row.IsVisible = false;
            Children.Add(row);
            slider.ValueChanged += (_, _) =>
            {
                if (!updating)
                    write((int)slider.Value);
            };
            display.Changed += () =>
            {
                updating = true;
                FrameInfo info = display.Viewer.Picture?.Info ?? new FrameInfo(0, 0);
                (row.IsVisible, slider.Maximum, slider.Value) = (length(info) > 1, length(info) - 1, read());
                place.Text = $"{(name == "channel" ? info.ChannelNames.ElementAtOrDefault(read()) : "")}  {read() + 1} / {length(info)}";
                updating = false;
            };
        }
    }
}
