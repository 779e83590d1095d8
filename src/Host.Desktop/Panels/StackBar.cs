using Avalonia.Controls.Primitives;
using Faint.Desktop.Viewing;

namespace Faint.Desktop.Panels;

/// <summary>Under the image: a slider for each of channel, z and time that the frame has, and the ways to see a stack.</summary>
internal sealed class StackBar : StackPanel
{
    private static readonly int[] Rates = [2, 5, 10, 25, 50];

    private readonly Desk desk;

    public StackBar(Desk desk, Player player)
    {
        this.desk = desk;
        Margin = new Thickness(14, 0);
        AddSlider("channel", info => info.Channels, () => Display.Look?.Channel ?? 0, value => Display.Restyle(look => look with { Channel = value }),
            (info, channel) => info.ChannelNames.ElementAtOrDefault(channel));
        AddSlider("z", info => info.Slices, () => Display.Slice, value => Display.MoveTo(value, Display.Time),
            (info, slice) => info.PixelSize is { Z: double spacing } ? $"{slice * spacing:G4} {Ruler.Of(info).Unit}" : null);
        AddSlider("time", info => info.Frames, () => Display.Time, value => Display.MoveTo(Display.Slice, value),
            (info, time) => info.PixelSize is { Interval: double interval } ? $"{time * interval:G4} s" : null);
        AddViews(player);
    }

    private Display Display => desk.Active;

    private void AddViews(Player player)
    {
        ToggleButton play = Ui.Toggle("Play", _ => player.Toggle());
        ToggleButton sides = Ui.Toggle("Side views", on => Display.ShowsSides = on, "Cuts through the stack. Click the image to move them.");
        ToggleButton projection = Ui.Toggle("Maximum projection", on => Display.Projects = on);
        var rate = new ComboBox
        {
            Name = "rate",
            ItemsSource = Array.ConvertAll(Rates, each => $"{each} a second"),
            SelectedIndex = Array.IndexOf(Rates, player.FramesPerSecond),
            Focusable = false,
        };
        rate.SelectionChanged += (_, _) => player.FramesPerSecond = Rates[rate.SelectedIndex];
        Grid row = Ui.Columns("Auto,Auto,*,Auto,Auto", play, rate, new Panel(), sides, projection);
        row.Margin = new Thickness(0, 0, 0, 6);
        row.IsVisible = false;
        Children.Add(row);
        player.Changed += () => play.IsChecked = player.IsPlaying;
        desk.Changed += () =>
        {
            row.IsVisible = Display.Depth.Length > 1;
            sides.IsChecked = Display.ShowsSides;
            projection.IsChecked = Display.Projects;
        };
    }

    private void AddSlider(string name, Func<FrameInfo, int> length, Func<int> read, Action<int> write, Func<FrameInfo, int, string?> describe)
    {
        var slider = new Slider { Name = name, TickFrequency = 1, IsSnapToTickEnabled = true, Margin = new Thickness(0, -10) };
        var place = new TextBlock { Foreground = Ui.Faded, TextAlignment = TextAlignment.Right, TextTrimming = TextTrimming.PrefixCharacterEllipsis };
        Grid row = Ui.Columns("56,*,150", new TextBlock { Text = name, Foreground = Ui.Faded }, slider, place);
        bool updating = row.IsVisible = false;
        Children.Add(row);
        slider.ValueChanged += (_, _) =>
        {
            if (!updating)
                write((int)slider.Value);
        };
        desk.Changed += () =>
        {
            updating = true;
            FrameInfo info = Display.Info;
            row.IsVisible = length(info) > 1;
            slider.Maximum = length(info) - 1;
            slider.Value = read();
            place.Text = $"{describe(info, read())}   {read() + 1} / {length(info)}";
            updating = false;
        };
    }
}
