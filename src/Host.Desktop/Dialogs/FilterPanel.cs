using Avalonia.VisualTree;
using Faint.Desktop.Viewing;
using Faint.Desktop.Work;
using Faint.Host.Parameters;
using Faint.Host.Plugins;
using Faint.Host.Running;

namespace Faint.Desktop.Dialogs;

/// <summary>A filter's dialog, made from its declared parameters, with a live preview on the selected region of the active image.</summary>
internal sealed class FilterPanel : DockPanel
{
    // The side of a preview where nothing is selected. A volume's is smaller, since all its slices are solved.
    private const int PlaneSide = 256, VolumeSide = 128;

    private static readonly TimeSpan Typing = TimeSpan.FromMilliseconds(250);

    // Redrawing takes time from the filter, and a bar that is gone at once would only flicker.
    private static readonly TimeSpan ProgressStep = TimeSpan.FromMilliseconds(500);

    private readonly Contribution filter;
    private readonly Workbench bench;
    private readonly Desk desk;
    private readonly Form form;
    private readonly CheckBox live = new() { Name = "preview", Content = "Preview", IsChecked = true };
    private readonly ProgressBar progress = new() { Name = "previewing", Maximum = 1, MinHeight = 3, Height = 3, Opacity = 0 };
    private readonly TextBlock said = new() { Name = "said", FontSize = 12.5, TextWrapping = TextWrapping.Wrap };
    private readonly TextBlock warned = Ui.Note(brush: Ui.Accent);
    private Action? cancelPreview;
    private (Display? Display, Sample? Sample, Picture? Picture) previewed;
    private PixelRect? selected;

    public FilterPanel(Contribution filter, IReadOnlyDictionary<string, string>? last, Workbench bench, Desk desk, Func<Prompts> prompts)
    {
        this.filter = filter;
        this.bench = bench;
        this.desk = desk;
        desk.Active.Compares = false;
        form = new Form(filter, last, bench, prompts) { Margin = new Thickness(14, 0, 14, 8) };
        Children.AddRange([Head().Docked(Dock.Top), Foot().Docked(Dock.Bottom), new ScrollViewer { Content = form }]);
        form.Edited += () => Preview(Typing);
        live.IsCheckedChanged += (_, _) => Preview(TimeSpan.Zero);
        Loaded += (_, _) => this.GetVisualDescendants().OfType<TextBox>().FirstOrDefault()?.Focus();
        desk.Selected += Follow;
        desk.Changed += Follow;
        Follow();
    }

    /// <summary>It has been closed, or has run. It gives what was typed.</summary>
    public event Action<IReadOnlyDictionary<string, string>>? Closed;

    /// <summary>Ends when the preview that was last asked for is shown.</summary>
    public Task Previewing { get; private set; } = Task.CompletedTask;

    private bool TakesRegion => filter.Parameters.Any(parameter => parameter.Region != RegionPart.None);

    // The selection, or else the middle of the view. A filter that takes the selection as its parameters gets the whole frame.
    private Sample Sample
    {
        get
        {
            Display display = desk.Active;
            FrameInfo info = display.Info;
            PixelRect? chosen = TakesRegion ? new PixelRect(0, 0, info.Width, info.Height) : display.Viewer.Region;
            int side = filter.Declared.MakesNewImage ? Sample.WidestSide : info.Slices > 1 ? VolumeSide : PlaneSide;
            return new Sample(chosen ?? Sample.Round(display.Viewer.Middle, side, info), display.Slice, display.Time, display.Projects)
            {
                MayWiden = chosen is null && info.Slices == 1,
            };
        }
    }

    public void Close()
    {
        desk.Selected -= Follow;
        desk.Changed -= Follow;
        StopPreview();
        Closed?.Invoke(form.Texts);
    }

    public async Task Run()
    {
        if (!live.IsEnabled || form.Check(insist: true) is not Arguments arguments)
            return;
        live.IsEnabled = false;
        StopPreview();
        Say("");
        FrameInfo before = desk.Active.Info;
        if (await bench.Apply(arguments) is { Current.Frame.Info: var after })
        {
            Close();
            desk.Active.Compares = desk.Pairing == Pairing.None && (before.Width, before.Height) == (after.Width, after.Height);
        }
        else if (bench.Message.IsError)
        {
            Refuse(bench.Message.Text);
        }

        live.IsEnabled = true;
    }

    protected override void OnKeyDown(Avalonia.Input.KeyEventArgs e)
    {
        if (e.Key == Avalonia.Input.Key.Enter)
            _ = Run();
    }

    private StackPanel Head()
    {
        var title = new TextBlock { Text = filter.Name, FontSize = 17, FontWeight = FontWeight.SemiBold };
        StackPanel head = Ui.Column(4, title, Ui.Note().Explain(filter.Description));
        head.Margin = new Thickness(14, 12, 14, 4);
        return head;
    }

    // Its boxes have fixed heights, so that no field moves when their texts change.
    private StackPanel Foot()
    {
        var help = new TextBlock { Name = "help", FontSize = 11.5, TextWrapping = TextWrapping.Wrap, Opacity = 0.8 };
        form.Pointed += parameter => help.Explain($"`{parameter.Name}`: {Schema.Help(parameter, parameter.Conditions)}");
        warned.Name = "warned";
        warned.FontSize = said.FontSize;
        warned.FontWeight = FontWeight.Medium;
        Grid buttons = Ui.Columns("*,Auto,Auto", live, Ui.Button("Close", Close, "close"), Ui.Button("Run", () => _ = Run(), "run", isMain: true));
        StackPanel foot = Ui.Column(6, Box(help), Box(Ui.Column(3, warned, said)), progress, buttons);
        foot.Margin = new Thickness(14, 8, 14, 12);
        return foot;

        static Border Box(Control content) => new()
        {
            Height = 92,
            Background = Ui.Well,
            CornerRadius = new CornerRadius(4),
            Child = new ScrollViewer { Content = new Border { Padding = new Thickness(8, 6), Child = content } },
        };
    }

    private void Say(string text, string warnings = "")
    {
        said.Say(text);
        warned.Say(warnings);
        warned.Foreground = Ui.Accent;
        form.PointTo(warnings, isRefusal: false);
    }

    private void Refuse(string message)
    {
        Say("", message);
        warned.Foreground = Ui.Error;
        form.PointTo(message, isRefusal: true);
    }

    private void Follow()
    {
        Display display = desk.Active;
        if (selected != display.Viewer.Region)
            form.Select(selected = display.Viewer.Region, display.Info);
        if (display.Document is not null && previewed != (display, Sample, display.Viewer.Picture))
            Preview(previewed.Sample?.Region == Sample.Region ? Typing : TimeSpan.Zero);
    }

    private void StopPreview()
    {
        cancelPreview?.Invoke();
        cancelPreview = null;
        progress.Opacity = 0;
        previewed.Display?.ShowPreview(null);
    }

    private void Preview(TimeSpan delay)
    {
        Display display = desk.Active;
        Display? old = previewed.Display;
        cancelPreview?.Invoke();
        previewed = (display, Sample, display.Viewer.Picture);
        if (old != display)
            old?.ShowPreview(null);
        if (form.Check(insist: false) is Arguments arguments && live is { IsChecked: true, IsEnabled: true } && display.Document is { } document)
        {
            Previewing = Preview(arguments, display, document.Input, delay);
            return;
        }

        StopPreview();
        Say("");
    }

    private async Task Preview(Arguments arguments, Display display, Frame input, TimeSpan delay)
    {
        // It is never disposed, because a filter that is slow to stop may still look at it.
        var source = new CancellationTokenSource();
        CancellationToken cancellation = source.Token;
        cancelPreview = source.Cancel;
        Sample sample = Sample;
        Session session = bench.Session with { Cancellation = cancellation };
        double done = 0;
        try
        {
            await Task.Delay(delay, cancellation);
            Task<Previewed> work = Task.Run(() => sample.Preview(arguments, input, session, share => done = share), cancellation);
            while (await Task.WhenAny(work, Task.Delay(ProgressStep, cancellation)) != work && !cancellation.IsCancellationRequested)
            {
                Say("Previewing…");
                (progress.Value, progress.Opacity) = (done, 1);
            }

            var (region, before, after, run, summary) = await work;
            await display.Loading;
            cancellation.ThrowIfCancellationRequested();
            display.Compares = false;
            display.ShowPreview(filter.Declared.MakesNewImage || TakesRegion ? new Overlay(after, region, OverlayKind.Inset)
                : new Overlay(after, region, OverlayKind.After, Restretch.Between(display.Look!, before, after)));
            form.ShowEstimates(run.Estimates);
            Say(string.Join('\n', run.Estimates.Select(pair => $"{pair.Key} {pair.Value}").Prepend(summary)).Trim(),
                string.Join('\n', run.Warnings.Select(warning => "Warning: " + warning)));
            progress.Opacity = 0;
        }
        catch (Exception fault) when (!cancellation.IsCancellationRequested)
        {
            StopPreview();
            bool isPart = sample.Region.Width < input.Info.Width || sample.Region.Height < input.Info.Height;
            Refuse((isPart ? "In the previewed part: " : "") + Failure.Describe(fault).Message);
        }
        catch (Exception) when (cancellation.IsCancellationRequested)
        {
            // A newer preview has taken its place.
        }
    }
}
