using Faint.Desktop.Viewing;
using Faint.Desktop.Work;

namespace Faint.Desktop.Panels;

/// <summary>Left of the image: its look, its measurements and its steps on one page, and its header on another.</summary>
internal sealed class SidePanel : TabControl
{
    public SidePanel(Workbench bench, Desk desk)
    {
        Padding = default;
        var header = new SelectableTextBlock { Name = "header", FontSize = 12, TextWrapping = TextWrapping.Wrap, LineHeight = 18 };
        Add("View", Ui.Column(6, new LookPanel(desk), new MeasurePanel(desk), new StepsPanel(bench)));
        Add("Header", header);
        bench.Changed += () => header.Text = bench.Document is { } document ? string.Join('\n', Describe(document.Current.Frame.Info)) : "";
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
            Content = new ScrollViewer { Content = content },
        });
    }
}
