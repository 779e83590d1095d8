using Avalonia.Input.Platform;
using Faint.Desktop.Plots;
using Faint.Desktop.Work;

namespace Faint.Desktop.Panels;

/// <summary>The steps of the active image, what the current one estimated, and its objective.</summary>
internal sealed class StepsPanel : StackPanel
{
    private readonly Workbench bench;
    private readonly ListBox steps = new() { Name = "steps", MaxHeight = 190, Background = Ui.Well, CornerRadius = new CornerRadius(4) };
    private readonly TextBlock estimates = Ui.Note();
    private readonly ChartView objective = new() { Name = "objective" };
    private readonly Button copy;
    private IReadOnlyList<double> drawn = [];
    private bool updating;

    public StepsPanel(Workbench bench)
    {
        this.bench = bench;
        Spacing = 6;
        IsVisible = false;
        copy = Ui.Button("Copy as a command", () => _ = CopyCommand(), "copy");
        Children.AddRange([Ui.Heading("Steps"), steps, estimates, copy, objective]);
        steps.SelectionChanged += (_, _) =>
        {
            if (!updating && steps.SelectedIndex is >= 0 and var chosen)
                Avalonia.Threading.Dispatcher.UIThread.Post(() => bench.MoveTo(chosen));
        };
        bench.Changed += Update;
        bench.Progressed += ShowObjective;
    }

    private void Update()
    {
        updating = true;
        Document? document = bench.Document;
        IsVisible = document is not null;
        steps.ItemsSource = document?.States.Select(state => new TextBlock
        {
            Text = state.Step is { } step
                ? string.Join("  ", step.Given.Select(pair => $"{pair.Key} {pair.Value}").Prepend(step.Filter)) : document.Title,
            TextTrimming = TextTrimming.CharacterEllipsis,
        }).ToArray();
        steps.SelectedIndex = document?.Position ?? -1;
        estimates.Say(string.Join('\n', document?.Current.Findings?.Estimates.Select(pair => $"{pair.Key} {pair.Value}") ?? []));
        copy.IsVisible = document?.Current.Step is not null;
        updating = false;
        ShowObjective();
    }

    private void ShowObjective()
    {
        IReadOnlyList<double> curve = bench.Curve;
        if (curve.SequenceEqual(drawn))
            return;
        drawn = curve;
        objective.Chart = Chart.OfSolve("objective", curve, bench.Doing is null ? bench.Document?.Current.Findings?.Report?.Phases ?? [] : []);
    }

    private async Task CopyCommand()
    {
        if (bench.Document is not { Current.Step: { } step } document || TopLevel.GetTopLevel(this)?.Clipboard is not { } clipboard)
            return;
        if (OpenImages.Obstacle(document.Current) is string obstacle)
        {
            bench.Tell(obstacle, isError: true);
            return;
        }

        string extension = bench.Session.Files.ExtensionOf(bench.Session.Files.OutputName(document.Path));
        int number = document.Steps.Count;
        bool startsFromFile = number == 1 && (document.Part is null || document.Position == 0);
        string command = step.ToCommand(startsFromFile ? document.Path : $"step-{number - 1}{extension}", $"step-{number}{extension}");
        await clipboard.SetTextAsync(command);
        bench.Tell("Copied: " + command);
    }
}
