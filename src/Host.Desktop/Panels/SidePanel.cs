using Avalonia.Input.Platform;
using Faint.Desktop.Viewing;
using Faint.Desktop.Work;
using Faint.Host.Chains;

namespace Faint.Desktop.Panels;

/// <summary>The stretch and colours, the steps with their objective, the line profile, and the header.</summary>
internal sealed class SidePanel : TabControl
{
    private readonly Workbench bench;
    private readonly Display display;
    private readonly Histogram histogram = new();
    private readonly ComboBox curve =
        new() { Name = "curve", ItemsSource = Enum.GetValues<Curve>(), HorizontalAlignment = HorizontalAlignment.Stretch };
    private readonly ComboBox map = new() { Name = "map", ItemsSource = Look.Maps.ToArray(), HorizontalAlignment = HorizontalAlignment.Stretch };
    private readonly CheckBox composite = new() { Name = "composite", Content = "All channels together" };
    private readonly ListBox steps = new() { Name = "steps", MaxHeight = 190, Background = Ui.Well, CornerRadius = new CornerRadius(4) };
    private readonly Plot objective = new() { Name = "objective" }, profile = new() { Name = "profile" };
    private readonly TextBlock objectiveTitle = Ui.Heading("Objective"), profileTitle = Ui.Heading("Line profile"), estimates = Ui.Note();
    private readonly SelectableTextBlock header = new() { Name = "header", FontSize = 12, TextWrapping = TextWrapping.Wrap, LineHeight = 18 };
    private bool updating;

    public SidePanel(Workbench bench, Display display)
    {
        (this.bench, this.display, Padding) = (bench, display, default);
        Button copy = Ui.Button("Copy as a command", () => _ = CopyCommand(), "copy");
        Add("View", Ui.Column(
            8, histogram, Ui.Columns("*,*,Auto", curve, map, Ui.Button("Reset", display.ResetLevels)), composite, profileTitle, profile,
            Ui.Heading("Steps"), steps, estimates, copy, objectiveTitle, objective));
        Add("Header", header);
        histogram.Moved += levels => Restyle(look => look with { Levels = [.. look.Levels.Select((old, i) => i == look.Channel ? levels : old)] });
        curve.SelectionChanged += (_, _) => Restyle(look => look with { Curve = (Curve)curve.SelectedIndex });
        map.SelectionChanged += (_, _) => Restyle(look => look with { Map = (string)map.SelectedItem!, Composite = false });
        composite.IsCheckedChanged += (_, _) => Restyle(look => look with { Composite = composite.IsChecked == true });
        steps.SelectionChanged += (_, _) =>
        {
            if (!updating && steps.SelectedIndex is >= 0 and var chosen)
                Avalonia.Threading.Dispatcher.UIThread.Post(() => bench.MoveTo(chosen));
        };
        display.Changed += Update;
        display.Viewer.Selected += ShowProfile;
        bench.Progressed += ShowObjective;
        bench.Changed += () => copy.IsVisible = bench.Document?.Position > 0;
        copy.IsVisible = false;
        Update();
    }

    protected override Type StyleKeyOverride => typeof(TabControl);

    private static IEnumerable<string> Describe(FrameInfo info) =>
    [
        $"{info.Width} × {info.Height} pixels; {Words.Count(info.Channels, "channel")}, {Words.Count(info.Slices, "slice")}, "
            + $"{Words.Count(info.Frames, "time point")}",
        .. info.PixelSize is { } size ? [$"Pixels of {size.X:G4} × {size.Y:G4}{(size.Z is double z ? $" × {z:G4}" : "")} {size.Unit}"]
            : Array.Empty<string>(),
        .. Cameras(info),
        "",
        .. info.Metadata.Take(2000).Select(entry => $"{entry.Key}  {(entry.Value.Length > 500 ? entry.Value[..500] + "…" : entry.Value)}"),
        "",
        .. info.History,
    ];

    private static IEnumerable<string> Cameras(FrameInfo info)
    {
        if (info.ChannelNoise.Count == 0)
            return info.Noise is { } noise ? [$"Gain {Numbers(noise)}"] : [];
        return info.ChannelNoise.Select((camera, i) => $"{info.ChannelNames.ElementAtOrDefault(i) ?? $"Channel {i + 1}"}: gain {Numbers(camera)}");

        static string Numbers(NoiseModel camera) => $"{camera.Gain:G5}, offset {camera.Offset:G6}, read noise {camera.ReadNoise:G4}";
    }

    private void Add(string title, Control content)
    {
        content.Margin = new Thickness(14, 8);
        Items.Add(new TabItem
        {
            Header = title,
            FontSize = 14,
            MinHeight = 36,
            Margin = new Thickness(2, 0),
            Content =
            new ScrollViewer { Content = content }
        });
    }

    private void Restyle(Func<Look, Look> change)
    {
        if (!updating)
            display.Restyle(change);
    }

    private void Update()
    {
        updating = true;
        var (look, picture, document) = (display.Look, display.Viewer.Picture, bench.Document);
        histogram.Show(look is null ? null : picture?.Channels[look.Channel], look);
        (curve.SelectedIndex, map.SelectedItem) = ((int)(look?.Curve ?? 0), look?.Map ?? Look.Maps.First());
        (composite.IsVisible, composite.IsChecked) = (picture?.Channels.Count > 1, look?.Composite);
        steps.ItemsSource = document?.States.Select(state => new TextBlock
        {
            Text = state.Step is { } step ? string.Join("  ", step.Given.Select(pair => $"{pair.Key} {pair.Value}").Prepend(step.Filter))
                : Path.GetFileName(document.Path),
            TextTrimming = TextTrimming.CharacterEllipsis,
        }).ToArray();
        steps.SelectedIndex = document?.Position ?? -1;
        estimates.Say(string.Join('\n', document?.Current.Estimates.Select(pair => $"{pair.Key} {pair.Value}") ?? []));
        header.Text = picture is null ? "" : string.Join('\n', Describe(picture.Info));
        updating = false;
        ShowProfile();
        ShowObjective();
    }

    private void ShowObjective()
    {
        objective.Show(bench.Curve, "iterations");
        objectiveTitle.IsVisible = objective.IsVisible;
    }

    private void ShowProfile()
    {
        double[] values = [];
        if (display is { Viewer: { Line: var (from, to), Picture: { } picture }, Look: { } look })
        {
            int length = (int)Point.Distance(from, to) + 1;
            values = [.. Enumerable.Range(0, length).Select(i => from + (to - from) * i / length)
                .Select(at => (double)picture.Value(look.Channel, (int)at.X, (int)at.Y))];
        }

        profile.Show(values, "pixels");
        profileTitle.IsVisible = profile.IsVisible;
    }

    private async Task CopyCommand()
    {
        if (bench.Document is not { Current.Step: Record step } document || TopLevel.GetTopLevel(this)?.Clipboard is not { } clipboard)
            return;
        string extension = bench.Session.Files.ExtensionOf(bench.Session.Files.OutputName(document.Path));
        string command = step.ToCommand(document.Position == 1 ? document.Path
            : $"step-{document.Position - 1}{extension}", $"step-{document.Position}{extension}");
        await clipboard.SetTextAsync(command);
        bench.Tell("Copied: " + command);
    }
}
