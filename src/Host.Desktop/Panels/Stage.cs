using Avalonia.Interactivity;
using Avalonia.Threading;
using Faint.Desktop.Viewing;
using Faint.Desktop.Work;

namespace Faint.Desktop.Panels;

/// <summary>The middle of the window: the active image, alone, beside its partner or by turns with it.</summary>
internal sealed class Stage : Grid
{
    private readonly Workbench bench;
    private readonly Desk desk;
    private readonly Dictionary<Display, Pane> panes = [];
    private readonly DispatcherTimer blink = new() { Interval = TimeSpan.FromMilliseconds(600) };
    private readonly TextBlock hint = new()
    {
        Text = "Drop an image here, or press Ctrl+O. F1 shows how to get started.",
        FontSize = 15,
        Foreground = Brushes.Gray,
        HorizontalAlignment = HorizontalAlignment.Center,
        VerticalAlignment = VerticalAlignment.Center,
    };

    private bool showsPartner;

    public Stage(Workbench bench, Desk desk)
    {
        this.bench = bench;
        this.desk = desk;
        Background = Ui.Backdrop;
        ColumnDefinitions = new ColumnDefinitions("*,*");
        SetColumnSpan(hint, 2);
        Children.Add(hint);
        desk.Changed += Update;
        blink.Tick += (_, _) =>
        {
            showsPartner = !showsPartner;
            Update();
        };
    }

    private void Update()
    {
        foreach (Display closed in panes.Keys.Except(desk.Displays).ToList())
        {
            Children.Remove(panes[closed]);
            panes[closed].Dispose();
            panes.Remove(closed);
        }

        foreach (Display opened in desk.Displays.Except(panes.Keys).ToList())
            Add(opened);
        hint.IsVisible = panes.Count == 0;
        blink.IsEnabled = desk.Pairing == Pairing.Blink;
        showsPartner &= blink.IsEnabled;

        // A pair stands in the order of its tabs, so that neither moves when the other becomes active.
        Document? left = bench.Documents.FirstOrDefault(document => document == desk.Active.Document || document == desk.Partner?.Document);
        bool isSplit = desk.Pairing == Pairing.SideBySide;
        foreach (var (display, pane) in panes)
        {
            bool isActive = display == desk.Active;
            pane.IsVisible = isActive || display == desk.Partner;
            pane.Opacity = isSplit || isActive != showsPartner ? 1 : 0;
            pane.IsHitTestVisible = isSplit || isActive;
            SetColumn(pane, isSplit && display.Document != left ? 1 : 0);
            SetColumnSpan(pane, isSplit ? 1 : 2);
            pane.Update(isPaired: desk.Pairing != Pairing.None, isMarked: isSplit && isActive);
        }
    }

    private void Add(Display display)
    {
        Pane pane = panes[display] = new Pane(display);
        pane.AddHandler(PointerPressedEvent, (_, _) =>
        {
            if (display != desk.Active)
                bench.Show(display.Document!);
        }, RoutingStrategies.Tunnel);
        Children.Add(pane);
    }
}
