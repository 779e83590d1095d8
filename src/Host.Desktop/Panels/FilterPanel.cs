using Avalonia.VisualTree;
using Faint.Desktop.Viewing;
using Faint.Desktop.Work;
using Faint.Host.Parameters;
using Faint.Host.Plugins;
using Faint.Host.Running;

namespace Faint.Desktop.Panels;

/// <summary>A filter's dialog, made from its declared parameters, with a live preview on the selected region.</summary>
internal sealed class FilterPanel : DockPanel
{
    private const int PreviewSide = 256;
    private static readonly TimeSpan Typing = TimeSpan.FromMilliseconds(250);

    private readonly Contribution filter;
    private readonly Workbench bench;
    private readonly Display display;
    private readonly Field[] fields;
    private readonly Expander advanced = new() { Name = "advanced", Header = "Advanced", HorizontalAlignment = HorizontalAlignment.Stretch };
    private readonly CheckBox live = new() { Name = "preview", Content = "Preview", IsChecked = true };
    private readonly TextBlock said = Ui.Note();
    private Action? cancelPreview;
    private (PixelRect Region, Picture? Of, int Time) previewed;

    public FilterPanel(Contribution filter, IReadOnlyDictionary<string, Given>? last, Workbench bench, Display display, Func<Prompts> prompts)
    {
        (this.filter, this.bench, this.display, said.Name) = (filter, bench, display, "said");
        fields = [.. filter.Parameters.Select(parameter => new Field(parameter, last?.GetValueOrDefault(parameter.Name), prompts))];
        advanced.Content = Ui.Column(12, fields.Where(field => field.Parameter.Declared.Advanced));
        advanced.IsVisible = fields.Any(field => field.Parameter.Declared.Advanced);
        var title = new TextBlock { Text = filter.Name, FontSize = 17, FontWeight = FontWeight.SemiBold };
        StackPanel head = Ui.Column(4, title, Ui.Note(filter.Description));
        StackPanel foot = Ui.Column(6, said,
            Ui.Columns("*,Auto,Auto", live, Ui.Button("Close", Close, "close"), Ui.Button("Run", () => _ = Run(), "run", isMain: true)));
        StackPanel body = Ui.Column(12, [.. fields.Where(field => !field.Parameter.Declared.Advanced), advanced]);
        (head.Margin, foot.Margin, body.Margin) = (new Thickness(14, 12, 14, 10), new Thickness(14, 8, 14, 12), new Thickness(14, 0, 14, 8));
        Children.AddRange([head.Docked(Dock.Top), foot.Docked(Dock.Bottom), new ScrollViewer { Content = body }]);
        Array.ForEach(fields, field => field.Edited += () => Preview(Typing));
        live.IsCheckedChanged += (_, _) => Preview(TimeSpan.Zero);
        Loaded += (_, _) => this.GetVisualDescendants().OfType<TextBox>().FirstOrDefault()?.Focus();
        display.Viewer.Selected += Follow;
        display.Changed += Follow;
        Preview(TimeSpan.Zero);
    }

    /// <summary>It has been closed, or has run. It gives what was typed.</summary>
    public event Action<IReadOnlyDictionary<string, Given>>? Closed;

    /// <summary>Ends when the preview that was last asked for is shown.</summary>
    public Task Previewing { get; private set; } = Task.CompletedTask;

    private Dictionary<string, Given> Values =>
        fields.Where(each => each.Value is not null).ToDictionary(each => each.Parameter.Name, each => each.Value!);

    // The selection, or else the middle of the view.
    private PixelRect Region => display.Viewer.Region ?? (display.Viewer is { Picture.Info: var info, Middle: var middle }
        ? new PixelRect(Start(middle.X, info.Width), Start(middle.Y, info.Height), Math.Min(PreviewSide, info.Width),
            Math.Min(PreviewSide, info.Height))
        : default);

    public void Close()
    {
        display.Viewer.Selected -= Follow;
        display.Changed -= Follow;
        StopPreview();
        Closed?.Invoke(Values);
    }

    public async Task Run()
    {
        if (Check(insist: true) is not Arguments arguments)
            return;
        StopPreview();
        said.Say(null);
        live.IsEnabled = false;
        if (await bench.Apply(arguments))
        {
            Close();
            display.Compare(true);
        }

        live.IsEnabled = true;
    }

    protected override void OnKeyDown(Avalonia.Input.KeyEventArgs e)
    {
        if (e.Key == Avalonia.Input.Key.Enter)
            _ = Run();
    }

    private static int Start(double middle, int length) => (int)Math.Clamp(middle - PreviewSide / 2, 0, Math.Max(length - PreviewSide, 0));

    /// <summary>Shows each field's fault beside it. A required field that is still empty is a fault only when the user wants to run.</summary>
    private Arguments? Check(bool insist)
    {
        bool sound = true;
        foreach (Field field in fields)
        {
            string? fault = field.Value is null && field.Parameter.Required ? $"give {Schema.Expected(field.Parameter)}" : null;
            sound &= fault is null;
            try
            {
                if (field.Value is Given given)
                    Arguments.Parse(field.Parameter, given, bench.Session.Files);
                field.ShowError(insist ? fault : null);
            }
            catch (BadInputException refusal)
            {
                field.ShowError(refusal.Message);
                (sound, advanced.IsExpanded) = (false, advanced.IsExpanded || field.Parameter.Declared.Advanced);
            }
        }

        return sound ? new Arguments(filter, Values, bench.Session.Files) : null;
    }

    private void Follow()
    {
        if (previewed != (Region, display.Viewer.Picture, display.Time))
            Preview(TimeSpan.Zero);
    }

    private void StopPreview()
    {
        cancelPreview?.Invoke();
        (cancelPreview, display.Viewer.Other) = (null, null);
    }

    private void Preview(TimeSpan delay)
    {
        cancelPreview?.Invoke();
        previewed = (Region, display.Viewer.Picture, display.Time);
        said.Say(null);
        if (Check(insist: false) is Arguments arguments && live is { IsChecked: true, IsEnabled: true } && bench.Document is { } document
            && Region.Width > 0)
            Previewing = Preview(arguments, document.Input, delay);
        else
            StopPreview();
    }

    private async Task Preview(Arguments arguments, Frame input, TimeSpan delay)
    {
        // It is never disposed, because a filter that is slow to stop may still look at it.
        var source = new CancellationTokenSource();
        CancellationToken cancellation = source.Token;
        cancelPreview = source.Cancel;
        var (region, slice, time) = (Region, display.Slice, display.Time);
        Session session = bench.Session with { Cancellation = cancellation };
        try
        {
            await Task.Delay(delay, cancellation);
            said.Foreground = Ui.Faded;
            said.Say("Previewing…");
            var (picture, run) = await Task.Run(
                () => Runs.Preview(arguments, input, region, time, session) is var done ? (Picture.Of(done.Result, slice, 0), done.Run)
                    : default, cancellation);
            cancellation.ThrowIfCancellationRequested();
            display.Viewer.Other = (picture, region, false);
            Array.ForEach(fields, field => field.ShowEstimate(run.Estimates.GetValueOrDefault(field.Parameter.Name)));
            said.Say(string.Join('\n', run.Warnings.Select(warning => "Warning: " + warning).Prepend(run.Verdict?.ToString()).OfType<string>()));
        }
        catch (Exception fault) when (!cancellation.IsCancellationRequested)
        {
            (display.Viewer.Other, said.Foreground) = (null, Ui.Error);
            said.Say(Failure.Describe(fault).Message);
        }
        catch (Exception) when (cancellation.IsCancellationRequested)
        {
            // A newer preview has taken its place.
        }
    }
}
