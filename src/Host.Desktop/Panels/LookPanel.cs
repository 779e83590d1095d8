using Faint.Desktop.Viewing;

namespace Faint.Desktop.Panels;

/// <summary>The stretch of the active image, and the colour of each of its channels.</summary>
internal sealed class LookPanel : StackPanel
{
    private readonly Desk desk;
    private readonly Histogram histogram = new();
    private readonly ComboBox curve = List("curve", Enum.GetValues<Curve>());
    private readonly CheckBox composite = new() { Name = "composite", Content = "All channels together" };
    private readonly StackPanel channels = new() { Spacing = 2 };
    private readonly List<Action<Look>> rowUpdates = [];
    private (FrameInfo? Info, int First) listed;
    private (Look? Look, Picture? Picture) described;
    private bool updating;

    public LookPanel(Desk desk)
    {
        this.desk = desk;
        Spacing = 6;
        IsVisible = false;
        Children.AddRange([histogram, Ui.Columns("*,Auto", curve, Ui.Button("Reset", () => desk.Active.ResetLevels())), channels, composite]);
        histogram.Moved += levels => Restyle(look => look.With(look.Channel, own => own with { Levels = levels }));
        curve.SelectionChanged += (_, _) => Restyle(look => look with { Curve = (Curve)curve.SelectedIndex });
        composite.IsCheckedChanged += (_, _) => Restyle(look => look with { Composite = composite.IsChecked == true });
        desk.Changed += Update;
    }

    private static ComboBox List(string name, System.Collections.IEnumerable items) =>
        new() { Name = name, ItemsSource = items, HorizontalAlignment = HorizontalAlignment.Stretch };

    private void Restyle(Func<Look, Look> change)
    {
        if (!updating)
            desk.Active.Restyle(change);
    }

    private void Update()
    {
        IsVisible = desk.Active.Document is not null;
        if (desk.Active is not { Look: { } look, Viewer.Picture: { } picture } || described == (look, picture))
            return;
        (updating, described) = (true, (look, picture));
        histogram.Show(picture.Channels[look.Channel], look);
        curve.SelectedIndex = (int)look.Curve;
        bool listsAll = look.Channels.Count <= Look.MostTogether;
        composite.IsVisible = listsAll && look.Channels.Count > 1;
        composite.IsChecked = look.Composite;
        int first = listsAll ? 0 : look.Channel;
        if (!ReferenceEquals(listed.Info, picture.Info) || listed.First != first)
        {
            listed = (picture.Info, first);
            rowUpdates.Clear();
            channels.Children.Clear();
            channels.Children.AddRange(Enumerable.Range(first, listsAll ? look.Channels.Count : 1).Select(channel => Row(picture.Info, channel)));
        }

        rowUpdates.ForEach(update => update(look));
        updating = false;
    }

    private Control Row(FrameInfo info, int channel)
    {
        ColourMap[] maps = [.. ColourMap.All.Append(ColourMap.OfFile(info, channel)).OfType<ColourMap>().DistinctBy(map => map.Name)];
        ComboBox map = List($"map {channel + 1}", maps);
        map.SelectionChanged += (_, _) => Restyle(look => look.With(channel, own => own with { Map = maps[map.SelectedIndex] }));
        rowUpdates.Add(look => map.SelectedIndex = Array.FindIndex(maps, own => own.Name == look.Channels[channel].Map.Name));
        if (info.Channels == 1)
            return map;

        var shown = new CheckBox { Name = $"shown {channel + 1}", MinWidth = 0, Padding = default };
        shown.IsCheckedChanged += (_, _) => Restyle(look => look.With(channel, own => own with { IsShown = shown.IsChecked == true }));
        var name = new TextBlock
        {
            Name = $"channel {channel + 1}",
            Text = info.ChannelNames.ElementAtOrDefault(channel) is { Length: > 0 } given ? given : $"Channel {channel + 1}",
            TextTrimming = TextTrimming.PrefixCharacterEllipsis,
            Background = Brushes.Transparent,
        };
        name.PointerPressed += (_, _) => Restyle(look => look with { Channel = channel });
        ToolTip.SetTip(name, "Click to stretch and measure this channel.");
        rowUpdates.Add(look =>
        {
            shown.IsChecked = look.Drawn.Contains(channel);
            shown.IsEnabled = look.Composite;
            name.FontWeight = look.Channel == channel ? FontWeight.Bold : FontWeight.Normal;
        });
        return Ui.Columns("Auto,*,112", shown, name, map);
    }
}
