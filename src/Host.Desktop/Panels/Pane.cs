using Faint.Desktop.Viewing;

namespace Faint.Desktop.Panels;

/// <summary>One image's viewer with its side views, and its title while it is one of a pair.</summary>
internal sealed class Pane : Grid, IDisposable
{
    // The share of the viewer's side that a side view may take.
    private const double Thinnest = 0.22, Thickest = 0.6, ForTime = 0.35;

    private readonly Display display;
    private readonly SideView under, beside;
    private readonly TextBlock title =
        new() { Name = "title", Foreground = Brushes.White, FontSize = 12.5, TextTrimming = TextTrimming.CharacterEllipsis };
    private readonly Border caption;

    public Pane(Display display)
    {
        this.display = display;
        under = new SideView(display, isUnder: true);
        beside = new SideView(display, isUnder: false);
        caption = new Border { Child = title, Padding = new Thickness(12, 4), BorderThickness = new Thickness(0, 0, 0, 2) };
        Margin = new Thickness(1, 0);
        RowDefinitions = new RowDefinitions("Auto,*,0");
        ColumnDefinitions = new ColumnDefinitions("*,0");
        SetColumnSpan(caption, 2);
        SetRow(display.Viewer, 1);
        SetRow(beside, 1);
        SetColumn(beside, 1);
        SetRow(under, 2);
        Children.AddRange([caption, display.Viewer, under, beside]);
    }

    public void Update(bool isPaired, bool isMarked)
    {
        title.Text = display.Document?.Title;
        caption.IsVisible = isPaired;
        caption.BorderBrush = isMarked ? Ui.Accent : Ui.Well;
        under.IsVisible = beside.IsVisible = display.ShowsSides;
        RowDefinitions[2].Height = Share(display.Info.Height);
        ColumnDefinitions[1].Width = Share(display.Info.Width);
    }

    public void Dispose()
    {
        display.Viewer.Dispose();
        under.Dispose();
        beside.Dispose();
    }

    private GridLength Share(int side) => !display.ShowsSides ? new GridLength(0)
        : new GridLength(Math.Clamp(display.Depth.Spacing * display.Depth.Length / side ?? ForTime, Thinnest, Thickest), GridUnitType.Star);
}
